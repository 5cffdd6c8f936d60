"""DIMACS CNF: f is 1 where every clause holds, and variable 1 is the leftmost input."""

import re
from collections.abc import Iterator

import numpy as np

from deutsch_cli.formats.rows import covered
from deutsch_cli.formats.source import Source, quoted
from deutsch_cli.functions import DONT_CARE, BooleanFunction
from deutsch_cli.text import counted

SIGNATURE = re.compile(r"^[ \t]*+p[ \t]++cnf\b", re.M | re.I)

_HEADER = re.compile(r"p\s+cnf\s+(\d{1,18})\s+(\d{1,18})", re.I)
_LITERAL = re.compile(r"[-+]?\d{1,18}")


def read_dimacs(source: Source) -> BooleanFunction:
    lines = _content(source)
    place, first = next(lines, ("line 1", ""))
    header = _HEADER.fullmatch(first)
    if not header:
        raise source.error(
            place, 'the header is missing. Start the clauses with "p cnf VARIABLES CLAUSES".'
        )
    variables, declared = map(int, header.groups())
    source.check_size(place, variables)

    falsifying: set[bytes] = set()
    count = 0
    for clause in _clauses(source, lines, variables):
        count += 1
        if not any(-literal in clause for literal in clause):
            falsifying.add(_falsifying_inputs(clause, variables))
    if count < declared or (count > declared and not clause):
        raise source.error(
            place,
            f"the header declares {counted(declared, 'clause')}, but the file has {count:,}. "
            "If the file is not cut off, correct the header.",
        )
    if count > declared:
        source.notes.append(f"Used all {count:,} clauses, though the header declares {declared:,}.")
    source.notes.append("Variable 1 is the leftmost input.")
    cubes = np.frombuffer(b"".join(falsifying), dtype=np.uint8).reshape(-1, variables)
    return source.function((~covered(cubes)).view(np.uint8))


def _content(source: Source) -> Iterator[tuple[str, str]]:
    """The lines that are no comments, up to SATLIB's closing `%`."""
    for number, line in source.lines():
        text = line.strip()
        if text.startswith("%"):
            return
        if text and text[0] not in "cC#":
            yield f"line {number}", text


def _clauses(
    source: Source, lines: Iterator[tuple[str, str]], variables: int
) -> Iterator[set[int]]:
    clause: set[int] = set()
    for place, line in lines:
        for word in line.split():
            if not _LITERAL.fullmatch(word) or abs(literal := int(word)) > variables:
                raise source.error(
                    place,
                    f"{quoted(word)} is no literal of the {counted(variables, 'variable')} "
                    f"declared. Write a number from -{variables} to {variables}.",
                )
            if literal:
                clause.add(literal)
            else:
                yield clause
                clause = set()
    if clause:
        yield clause


def _falsifying_inputs(clause: set[int], variables: int) -> bytes:
    cube = bytearray([DONT_CARE]) * variables
    for literal in clause:
        cube[abs(literal) - 1] = literal < 0
    return bytes(cube)
