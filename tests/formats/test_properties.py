"""Random functions survive every format, and damaged files never crash a reader."""

import io
import json
import random
from contextlib import suppress

import openpyxl
import pytest

from deutsch_cli.errors import InputError
from deutsch_cli.formats import read_bytes


class Case:
    """A random function, as rows of bit strings in a random order."""

    def __init__(self, seed, outputs):
        self.random = random.Random(seed)
        self.n, self.m = self.random.randint(1, 6), self.random.randint(1, outputs)
        self.table = [self.random.choices((0, 1), k=1 << self.n) for _ in range(self.m)]
        self.rows = [
            (f"{x:0{self.n}b}", "".join(str(bits[x]) for bits in self.table))
            for x in self.random.sample(range(1 << self.n), 1 << self.n)
        ]
        self.inputs = [f"x{i}" for i in reversed(range(self.n))]
        self.outputs = list("fgé"[: self.m])

    def pick(self, *options):
        return self.random.choice(options)

    def grid(self, divider):
        words = self.pick("01", "01", "FT", ("false", "TRUE"), ("0.0", "1.0"))
        gap = self.pick([], divider)
        rows = [
            [*(words[int(b)] for b in x), *gap, *(words[int(b)] for b in y)] for x, y in self.rows
        ]
        rows.insert(0, [*self.inputs, *gap, *self.outputs])
        if self.pick(False, True):
            return [[str(number or "No"), *row] for number, row in enumerate(rows)]
        return rows[self.pick(0, 0, 1) :]

    def surrounded(self, lines):
        above = self.pick([], ["# exported"], ["Lab 3, exercise 12", "", "-----"])
        return [*above, *lines, *self.pick([], ["", "That is all of it."])]


def delimited(case):
    separator, quote = case.pick(",", ";", "\t", ", "), case.pick("", '"')
    return case.surrounded(
        separator.join(quote + c + quote for c in row) for row in case.grid([""])
    )


def blanks(case):
    separator = case.pick(" ", "   ")
    return case.surrounded(separator.join(row) for row in case.grid(["|"]))


def markdown(case):
    first, *rest = (f"| {' | '.join(row)} |" for row in case.grid([""]))
    return case.surrounded([first, "|---|:-:|", *rest])


def arrows(case):
    arrow = case.pick(" -> ", " ", " | ", ": ", "=>")
    return case.surrounded(x + arrow + y for x, y in case.rows)


def logisim(case):
    rows = (f"{int(x, 2):x} | {y}" for x, y in case.rows)
    return ["# Truth table", f"a[{case.n - 1}..0] | f[{case.m - 1}..0]", "~~~~~~", *rows]


def minimised(case):
    """Each row that gives a 1, with one more that repeats a wildcard pair if there is one."""
    values = dict(case.rows)
    pairs = [(x[:-1] + "X", y) for x, y in case.rows if values[x[:-1] + "01"[x[-1] == "0"]] == y]
    wild = [(x, y) for x, y in pairs if "1" in y]
    rows = [*wild, *((x, y) for x, y in case.rows if "1" in y)] if wild else case.rows
    return [",".join([*case.inputs, "", *case.outputs])] + [",".join([*x, "", *y]) for x, y in rows]


def workbook(case):
    book = openpyxl.Workbook()
    for row in [["A title"], [], *case.grid([""])]:
        book.active.append([int(cell) if cell.isdigit() else cell or None for cell in row])
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def pla(case):
    kind, gap = case.pick("f", "fd", "fr", "fdr", "esop"), case.pick(" ", "|", "\t", "")
    return [f".i {case.n}", f".o {case.m}", f".type {kind}", *(x + gap + y for x, y in case.rows)]


def json_map(case):
    return json.dumps({"truth_table": dict(case.rows)}, indent=case.pick(None, 2)).split("\n")


def json_records(case):
    names = case.inputs + case.outputs
    return [json.dumps([dict(zip(names, map(int, x + y), strict=True)) for x, y in case.rows])]


def truth(case):
    order = [int(f"{x:0{case.n}b}"[::-1], 2) for x in reversed(range(1 << case.n))]
    return ["".join(str(bits[x]) for x in order) for bits in case.table]


def bit_string(case):
    return ["".join(map(str, case.table[0]))]


def dimacs(case):
    zeros = [x for x, y in case.rows if y == "0"]
    clauses = (" ".join(f"{'-' * int(b)}{i + 1}" for i, b in enumerate(x)) + " 0" for x in zeros)
    return ["c made up", f"p cnf {case.n} {len(zeros)}", case.pick(" ", "\n").join(clauses)]


def expression(case):
    terms = [
        " & ".join(
            ("~", "")[int(b)] + name for b, name in zip(x + y, [*case.inputs, "1"], strict=True)
        )
        for x, y in case.rows
    ]
    return [case.pick(" | ", " xor ").join(terms)]


def sideways(case):
    rows = ([*x, *y] for x, y in case.rows)
    return [",".join(line) for line in zip(case.inputs + case.outputs, *rows, strict=True)]


def karnaugh(case):
    split, values = case.random.randint(1, max(1, case.n - 1)), dict(case.rows)
    if case.n == 1:
        return sideways(case)
    down, across = ([*{x[part]: 0 for x in values}] for part in (slice(split), slice(split, None)))
    corner = "".join(case.inputs[:split]) + "\\" + "".join(case.inputs[split:])
    rows = [[corner, *across], *([r, *(values[r + c] for c in across)] for r in down)]
    return [*map(case.pick(" ", ",", " | ").join, rows)]


def worded(case):
    words = case.pick("FV", "fw", "LH", "NY", ("Off", "On"), ("non", "oui"))
    rows = ([words[int(bit)] for bit in x + y] for x, y in case.rows)
    return case.surrounded(";".join(row) for row in [case.inputs + case.outputs, *rows])


def sentences(case):
    form = case.pick("- {} -> {}", "|{}> -> |{}>", "In: {}, Out: {}", "* f({}) = {}", "{} gives {}")
    return case.surrounded(form.format(x, y) for x, y in case.rows)


def latex(case):
    rows = (" & ".join(f"${cell}$" for cell in row) + r" \\ \hline" for row in case.grid([]))
    return case.surrounded([r"\begin{tabular}{|*{9}{c|}}", *rows, r"\end{tabular}"])


def html(case):
    rows = ("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) for row in case.grid([]))
    return case.surrounded(["<table>", *rows, "</table>"])


def python(case):
    rows = {tuple(map(int, x)): tuple(map(int, y)) for x, y in case.rows}
    return [repr(case.pick(rows, dict(case.rows), [*rows.items()]))]


SEVERAL = [delimited, blanks, markdown, arrows, logisim, minimised, workbook, pla, json_map]
WRITERS = dict.fromkeys([*SEVERAL, json_records, truth, sideways, worded, latex, html], 3)
WRITERS |= dict.fromkeys([sentences, python], 3)
WRITERS |= dict.fromkeys([bit_string, dimacs, expression, karnaugh], 1)


def saved(writer, seed):
    case = Case(seed, WRITERS[writer])
    content = writer(case)
    if not isinstance(content, bytes):
        text = case.pick("\n", "\r\n", "\r").join([*content, *case.pick([], [""], ["", ""])])
        content = text.encode(case.pick("utf-8", "utf-8-sig", "utf-16", "cp1252"))
    return case, content, "f.truth" if writer is truth else "f"


@pytest.mark.parametrize("writer", WRITERS)
def test_a_function_reads_back_equal(writer):
    for seed in range(60):
        case, content, name = saved(writer, seed)
        assert read_bytes(content, name).function.table.tolist() == case.table, content[:300]


@pytest.mark.parametrize("writer", WRITERS)
def test_a_damaged_file_gives_a_function_or_our_own_error(writer):
    refused = 0
    for seed in range(80):
        case, content, name = saved(writer, seed)
        for _ in range(case.pick(1, 1, 4)):
            at = case.random.randrange(min(len(content), case.pick(60, 10**6)) + 1)
            piece = case.pick(b"", b"2", b"\n", b'"', b",", b"|", b"[", b"x", b"\xff", b"\0", b".")
            content = content[:at] + piece + content[at + case.pick(0, 1, 5, 10**6) :]
        refused += 1
        with suppress(InputError):
            assert read_bytes(content, name).function.table.max() <= 2
            refused -= 1
    assert refused
