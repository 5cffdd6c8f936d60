"""Espresso PLA: keywords that start with a dot, and rows of inputs and outputs."""

import re
from array import array
from dataclasses import dataclass, field

import numpy as np

from deutsch_cli.formats.rows import Rows, covered, to_matrix
from deutsch_cli.formats.source import Source, quoted
from deutsch_cli.functions import DONT_CARE, Bits, BooleanFunction
from deutsch_cli.text import counted

SIGNATURE = re.compile(r"^[ \t]*+\.(?:i|o|ilb|ob|mv|kiss)(?!\S)", re.M | re.I)

_TYPES = ("f", "fd", "fr", "fdr", "esop")
_REFUSED = {
    ".mv": "multiple-valued variables",
    ".kiss": "a state machine",
    ".symbolic": "symbolic variables",
    ".symbolic-output": "symbolic outputs",
}
_READ = (".i", ".o", ".ilb", ".ob", ".type", ".p")
_BLANKS = str.maketrans("2xX", "---", " \t\xa0|")
_OUTPUT_SYNONYMS = str.maketrans("43", "1~")


@dataclass
class _Pla:
    """A PLA file, as far as it has been read."""

    source: Source
    keywords: dict[str, tuple[str, list[str]]] = field(default_factory=dict)
    rows: list[str] = field(default_factory=list)
    lines: "array[int]" = field(default_factory=lambda: array("q"))
    inputs: int = 0
    outputs: int = 0
    unfinished: str = ""

    def add_keyword(self, place: str, keyword: str, words: list[str]) -> None:
        if keyword in _REFUSED:
            raise self.source.error(
                place,
                f"{keyword} declares {_REFUSED[keyword]}, which no truth table can hold. "
                "Export the function with binary inputs and outputs (.i and .o).",
            )
        if keyword not in _READ:
            self.source.notes.append(f"Skipped the keyword {quoted(keyword)} on {place}.")
        elif self.keywords.setdefault(keyword, (place, words))[1] != words:
            raise self.source.error(place, f"{keyword} is given twice. Remove one of them.")
        if keyword in (".i", ".o"):
            if len(words) != 1 or not re.fullmatch(r"\d{1,18}", words[0]):
                raise self.source.error(place, f'{keyword} needs one number, as in "{keyword} 2".')
            setattr(self, "inputs" if keyword == ".i" else "outputs", int(words[0]))
            self.source.check_size(
                place,
                self.inputs if ".i" in self.keywords else 1,
                self.outputs if ".o" in self.keywords else 1,
            )

    def add_cells(self, number: int, line: str) -> None:
        """Take a row, or part of one: a long row may go on over several lines."""
        self.require_sizes(f"line {number}")
        if not self.unfinished:
            self.lines.append(number)
        cells = self.unfinished + line.translate(_BLANKS)
        row = cells[: self.inputs] + cells[self.inputs :].translate(_OUTPUT_SYNONYMS)
        if wrong := row[: self.inputs].strip("01-") or row[self.inputs :].strip("01-~"):
            raise self.source.error(
                f"line {number}",
                f"{quoted(wrong[0])} is no value here. Write 0, 1 or -, or start a comment with #.",
            )
        if len(row) > self.inputs + self.outputs:
            self.unfinished = self.unfinished or row
            self.require_whole_row()
        self.unfinished = row if len(row) < self.inputs + self.outputs else ""
        if not self.unfinished:
            self.rows.append(row)

    def require_sizes(self, place: str) -> None:
        if not (self.inputs and self.outputs):
            keyword, noun = (".o", "outputs") if self.inputs else (".i", "inputs")
            raise self.source.error(
                place, f'the number of {noun} is missing. Put "{keyword} N" above the rows.'
            )

    def require_whole_row(self) -> None:
        if self.unfinished:
            raise self.source.error(
                f"line {self.lines[-1]}",
                f"the row has {counted(len(self.unfinished), 'value')}, but .i {self.inputs} and "
                f".o {self.outputs} call for {self.inputs + self.outputs}. Correct the row.",
            )

    def names(self, keyword: str, count: int) -> list[str]:
        place, names = self.keywords.get(keyword, ("", []))
        if names and len(names) != count:
            raise self.source.error(
                place,
                f"{keyword} gives {counted(len(names), 'name')} for {counted(count, 'column')}. "
                "Give one name for each, with no blank inside a name.",
            )
        return names

    def table(self) -> Bits:
        place, words = self.keywords.get(".type", ("", ["fd"]))
        kind = " ".join(words).lower()
        if kind not in _TYPES:
            raise self.source.error(
                place, f".type {quoted(kind)} is unknown. Use one of {', '.join(_TYPES)}."
            )
        cells = to_matrix("".join(self.rows), self.inputs + self.outputs)
        inputs, outputs = np.hsplit(cells, [self.inputs])
        if kind == "esop":
            self.source.notes.append("Type esop: the rows are XORed.")
            return covered(inputs, outputs == 1, xor=True).view(np.uint8)
        rows = Rows(self.source, inputs, outputs, lambda row: f"line {self.lines[row]}")
        table = rows.assigned() if "r" in kind else rows.where(1).view(np.uint8)
        if "d" in kind:
            table[rows.where(DONT_CARE)] = DONT_CARE
        unlisted = "are don't-cares" if "r" in kind else "give 0"
        self.source.notes.append(f"Type {kind}: the rows are ORed, and unlisted inputs {unlisted}.")
        return table


def read_pla(source: Source) -> BooleanFunction:
    pla = _Pla(source)
    for number, whole in source.lines():
        line = whole.partition("#")[0].strip()
        if line.startswith("."):
            keyword, *words = line.split()
            if keyword.lower() in (".e", ".end"):
                break
            pla.add_keyword(f"line {number}", keyword.lower(), words)
        elif line:
            pla.add_cells(number, line)
    pla.require_sizes("")
    pla.require_whole_row()
    place, declared = pla.keywords.get(".p", ("", []))
    if declared and declared != [str(len(pla.rows))]:
        source.notes.append(f"Read {counted(len(pla.rows), 'row')}, though .p on {place} differs.")
    inputs, outputs = pla.names(".ilb", pla.inputs), pla.names(".ob", pla.outputs)
    return source.function(pla.table(), inputs, outputs)
