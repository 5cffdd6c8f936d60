"""Finding the rows of a table among titles, prose and headers."""

import re
from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from deutsch_cli.errors import InputError
from deutsch_cli.formats.source import Source
from deutsch_cli.formats.tables.cells import (
    bits_of,
    bus_names,
    filled_cells,
    is_sure_value,
    number_of,
    plain,
    titles_remarks,
)
from deutsch_cli.functions import MAX_INPUTS
from deutsch_cli.text import counted

_COUNT = re.compile(r"(?:n\W*)?(\d{1,2})")
_WORD = re.compile(r"[^\W\d]{3}\D*")
_MOST_HEADER_LINES = 3


class Line(NamedTuple):
    number: int
    cells: list[str]


@dataclass
class Grid:
    """The rows of one table, all of one width, and the lines around them."""

    source: Source
    unit: str
    above: list[Line] = field(default_factory=list)
    declared_inputs: int = 0
    delimited: bool = True  # an empty cell was really empty, and not a pipe or an arrow
    skipped: list[int] = field(default_factory=list)
    numbers: "array[int]" = field(default_factory=lambda: array("q"))
    cells: list[str] = field(default_factory=list)
    width: int = 0

    def add(self, line: Line) -> None:
        cells = line.cells
        if not self.width:
            header = self.above[-1].cells if self.above else [""]
            self.width = max(len(cells), len(header) if titles_remarks(header[-1]) else 0)
        if len(cells) != self.width:
            cells = self._fitted(line)
        self.numbers.append(line.number)
        self.cells += cells

    def column(self, index: int) -> list[str]:
        return self.cells[index :: self.width]

    def place(self, row: int) -> str:
        return f"{self.unit} {self.numbers[row]}"

    def error(self, row: int, problem: str) -> InputError:
        return self.source.error(self.place(row), problem)

    def _fitted(self, line: Line) -> list[str]:
        """The row at the table's width, if the two differ only by empty cells at the end."""
        own, first = _trimmed(line.cells), _trimmed(self.cells[: self.width])
        if not len(first) <= len(own) <= self.width:
            raise self.source.error(
                f"{self.unit} {line.number}",
                f"this row has {counted(len(own), 'cell')}, but the row on {self.place(0)} has "
                f"{len(first)}. Give every row the same cells.",
            )
        return own + [""] * (self.width - len(own))


def find_grid(source: Source, lines: Iterable[Line], unit: str) -> Grid:
    """Sort lines into rows and the rest. Whatever resembles a row is one, readable or not."""
    grid, remaining = Grid(source, unit), iter(lines)
    buses = _find_start(grid, remaining)
    values = {"", "0", "1"}  # cells already seen to be values: most rows hold nothing else
    for line in remaining:
        if values.issuperset(line.cells) and any(line.cells):
            grid.add(line)
        elif any(line.cells == other.cells for other in grid.above[-_MOST_HEADER_LINES:]):
            grid.skipped.append(line.number)
        elif looks_like_row(line.cells, buses) or _fits(grid, line):
            grid.add(line)
            values.update(cell for cell in line.cells if len(values) < 256 and bits_of(cell))
        elif _trimmed(line.cells):
            grid.skipped.append(line.number)
    return grid


def looks_like_row(cells: Sequence[str], buses: bool) -> bool:
    """Is the line mostly values, or does it start as only a row does? Prose starts with a word."""
    filled = filled_cells(cells)
    if not filled or (_WORD.fullmatch(filled[0].strip()) and not is_row_cell(filled[0], buses)):
        return False
    if not buses and not any(map(bits_of, filled)):
        return False
    good = sum(is_row_cell(cell, buses) for cell in filled)
    if 2 * good == len(filled):
        return any(map(is_sure_value, filled))
    return 2 * good > len(filled) or all(map(is_sure_value, filled[:2]))


def is_row_cell(cell: str, buses: bool) -> bool:
    """A value, a row number, or below a bus a hexadecimal number."""
    if bits_of(cell) or number_of(cell) is not None:
        return True
    return buses and bool(re.fullmatch("[0-9a-fx]+", plain(cell)))


def _find_start(grid: Grid, lines: Iterable[Line]) -> bool:
    """Read up to the first rows, and say whether a bus was declared above them."""
    buses = False
    doubtful: list[Line] = []  # such as `x,f`: a header above 0 and 1, but a row among T and F
    for line in lines:
        filled = [plain(cell) for cell in filled_cells(line.cells)]
        count = _COUNT.fullmatch(" ".join(filled)) if len(filled) < 3 else None
        if count and int(count[1]) <= MAX_INPUTS and not doubtful:
            grid.declared_inputs = int(count[1])
        elif looks_like_row(line.cells, buses) and (doubtful or len(filled) > 1):
            sure = buses or any(map(is_sure_value, line.cells))
            if sure:
                grid.above += doubtful
                doubtful = []
            doubtful.append(line)
            if sure or len(doubtful) > _MOST_HEADER_LINES:
                break
        elif len(doubtful) > 1:
            grid.skipped.append(line.number)
        elif filled:
            grid.above += [*doubtful, line]
            doubtful = []
            buses = buses or any(map(bus_names, line.cells))
    if len(doubtful) > 1 and _heads(doubtful[0], doubtful[1:]):
        grid.above.append(doubtful.pop(0))
    for line in doubtful:
        grid.add(line)
    if grid.above and _fits(grid, grid.above[-1]) and any(map(is_sure_value, grid.above[-1].cells)):
        raise grid.source.error(
            f"{grid.unit} {grid.above[-1].number}",
            "this starts like a row, but cannot be read. Correct it, or put # before it.",
        )
    return buses


def _heads(first: Line, rows: list[Line]) -> bool:
    """Above rows of T and F, a header has a name over some column of them, or reads like `x,f`."""
    columns = zip(*(map(bits_of, line.cells) for line in [first, *rows]), strict=False)
    named = any(own is None and None not in rest for own, *rest in columns)
    return named or all(plain(cell).startswith("x") for cell in filled_cells(first.cells)[:-1])


def _fits(grid: Grid, line: Line) -> bool:
    """Is this a damaged row: as wide as the table, and led by a value or mostly numbers?"""
    filled = filled_cells(line.cells)
    if not filled or len(line.cells) != grid.width:
        return False
    numbers = sum(is_sure_value(cell) or number_of(cell) is not None for cell in filled)
    return is_sure_value(filled[0]) or 2 * numbers > len(filled)


def _trimmed(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and bits_of(cells[end - 1]) == "":
        end -= 1
    return cells[:end]
