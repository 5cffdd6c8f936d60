"""From lines of cells to a function, where the lines may hold one table or several."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice, pairwise

from deutsch_cli.errors import InputError
from deutsch_cli.formats.refusals import no_table
from deutsch_cli.formats.source import Source
from deutsch_cli.formats.tables.cells import filled_cells
from deutsch_cli.formats.tables.grid import Line, find_grid
from deutsch_cli.formats.tables.layouts import upright
from deutsch_cli.formats.tables.meaning import function_of
from deutsch_cli.formats.tables.vocabulary import could_be_value
from deutsch_cli.functions import BooleanFunction
from deutsch_cli.text import listed

MOST_LINES = 5000  # searched for tables; more would delay the refusal of a large one with a slip


@dataclass(frozen=True)
class Reader:
    """How lines were found. `delimited`: an empty cell was really empty, and no pipe or arrow."""

    unit: str = "line"
    delimited: bool = False
    blanks: bool = False

    def read_one(self, source: Source, lines: Callable[[], Iterable[Line]]) -> BooleanFunction:
        """The lines as one table. If that fails since they are several, the refusal says so."""
        try:
            return self._read(source, lines())
        except InputError:
            sample = list(islice(lines(), MOST_LINES))
            for at_gaps in (False, True):
                whole = [
                    n for n, part in _stretches(sample, at_gaps) if self.is_whole(source, part)
                ]
                if len(whole) > 1:
                    raise _too_many(source, whole) from None
            raise

    def read_among(self, source: Source, tables: list[list[Line]]) -> BooleanFunction:
        """The truth table among the tables of a document, which may go on from one to the next."""
        chosen = [lines for lines in tables if has_rows(source, lines)]
        if len(chosen) > 1 and not self.is_whole(source, [*chain(*chosen)]):
            whole = [lines for lines in chosen if self.is_whole(source, lines)]
            if len(whole) > 1:
                raise _too_many(source, [lines[0].number for lines in whole])
            chosen = whole or chosen
        others = (line for lines in tables if lines not in chosen for line in lines)
        source.ledger("line").update((line.number, " ".join(line.cells)) for line in others)
        return self._read(source, chain(*chosen))

    def is_whole(self, source: Source, lines: list[Line]) -> bool:
        try:
            return self._read(source.scratch(), lines).complete
        except InputError:
            return False

    def _read(self, source: Source, lines: Iterable[Line]) -> BooleanFunction:
        grid = find_grid(
            source, upright(source, lines, blanks=self.blanks), self.unit, self.delimited
        )
        if not grid.numbers:
            raise no_table(source)
        return function_of(grid)


def has_rows(source: Source, lines: Sequence[Line]) -> bool:
    """Do the lines hold two rows or more, readable or not?"""
    trial = source.scratch()
    try:
        return len(find_grid(trial, upright(trial, lines[:MOST_LINES]), "").numbers) > 1
    except InputError:
        return True


def _too_many(source: Source, starts: list[int]) -> InputError:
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
    """Is the line mostly values, and no header such as `x,f` or `x,y,f`?"""
    filled = [cell.strip() for cell in filled_cells(line.cells)]
    if len(filled) < 2 or (filled[0][0] in "xX" and filled[-1][0].isalpha()):
        return False
    return 2 * sum(map(could_be_value, filled)) > len(filled)
