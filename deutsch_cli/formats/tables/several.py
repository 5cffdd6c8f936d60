"""Telling a file of several tables from one table with a fault in it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise

from deutsch_cli.errors import InputError
from deutsch_cli.formats.source import Source
from deutsch_cli.formats.tables.cells import filled_cells
from deutsch_cli.formats.tables.grid import Line
from deutsch_cli.formats.tables.vocabulary import could_be_value
from deutsch_cli.functions import Function
from deutsch_cli.text import listed

MOST_LINES = 5000  # searching more would delay the refusal of a large table with one slip


def refuse_several(
    source: Source, lines: Sequence[Line], read: Callable[[Source, list[Line]], Function]
) -> None:
    """Refuse the file by name if two or more of its stretches are each a complete table."""
    for at_gaps in (False, True):
        starts = []
        for start, stretch in _stretches(lines, at_gaps):
            with suppress(InputError):
                starts += [start] if read(source.scratch(), stretch).complete else []
        if len(starts) > 1:
            raise too_many(source, starts)


def too_many(source: Source, starts: list[int]) -> InputError:
    *others, last = map(str, starts)
    where = f"{', '.join(others)} and {last}" if len(starts) < 9 else listed(others, len(starts))
    return source.error(
        "",
        f"this file has {len(starts):,} tables, at lines {where}. Give each a file of its own, "
        "which batch can run together, or make them the columns of one table.",
    )


def _stretches(lines: Sequence[Line], at_gaps: bool) -> Iterator[tuple[int, list[Line]]]:
    """Runs of rows, each with the lines above it, and the number of the line where it starts."""
    rows = [*map(_has_values, lines)]
    ends = [
        at
        for at, (line, following) in enumerate(pairwise(lines), start=1)
        if rows[at - 1] and (not rows[at] or (at_gaps and following.number > line.number + 1))
    ]
    for start, end in pairwise([0, *ends, len(lines)]):
        if any(rows[start:end]):
            first = rows.index(True, start)
            headed = first > start and len(lines[first - 1].cells) == len(lines[first].cells)
            yield lines[first - headed].number, [*lines[start:end]]


def _has_values(line: Line) -> bool:
    """A header such as `x,f` could be values, but has no digit and no cell twice."""
    filled = [cell.strip() for cell in filled_cells(line.cells)]
    values = [*filter(could_be_value, filled)]
    names = len({*filled}) == len(filled) and any(cell[0] in "xXyY" for cell in values)
    return (
        len(values) > 1
        and 2 * len(values) > len(filled)
        and not (names and filled[-1][0].isalpha())
    )
