"""One reader for every table, however its cells are split.

text or sheet - dialects -> lines of cells - grid -> the rows and what stands above them
              - columns -> named columns of bits - meaning -> inputs and outputs
"""

from collections.abc import Sequence

from deutsch_cli.formats.source import Source
from deutsch_cli.formats.tables.dialects import best_dialect
from deutsch_cli.formats.tables.grid import Grid, Line, find_grid
from deutsch_cli.formats.tables.meaning import function_of
from deutsch_cli.formats.tables.workbook import sheets
from deutsch_cli.functions import BooleanFunction
from deutsch_cli.text import listed

_NO_ROWS = (
    "no rows of a truth table were found. Write one row for each input, such as 0,1,1. "
    "For lines of bits alone, give --format bits or --format truth."
)


def detect(source: Source) -> str | None:
    """The format of the table in this text, if there is one."""
    dialect, rows = best_dialect(source)
    return dialect.format if rows else None


def read_text(source: Source, format: str | None = None) -> BooleanFunction:
    """A table in text, split in whichever way of `format` gives the most rows."""
    dialect, _ = best_dialect(source, format)
    grid = find_grid(source, dialect.lines(source.lines()), "line")
    if not grid.numbers:
        raise source.error("", _NO_ROWS)
    grid.delimited = dialect.delimited
    source.notes.insert(0, f"Cells are separated by {dialect.separator}.")
    return function_of(grid)


def read_workbook(source: Source) -> BooleanFunction:
    """The table on the first sheet that has one."""
    everything = sheets(source)
    grids = ((n, find_grid(source, lines, f"sheet {n}, row")) for n, lines in everything.items())
    name, grid = next(((name, grid) for name, grid in grids if len(grid.numbers) > 1), ("", None))
    if grid is None:
        raise source.error("", _NO_ROWS)
    others = [other for other in everything if other != name]
    skipped = f", and skipped {listed(others, len(others))}" if others else ""
    source.notes.append(f"Read the sheet {name}{skipped}.")
    return function_of(grid)


def read_records(
    source: Source, names: list[str], rows: Sequence[list[str]], inputs: int
) -> BooleanFunction:
    """A table that is already split: every line is a row. `inputs` is 0 if it is not declared."""
    grid = Grid(source, "item", above=[Line(0, names)] if names else [], declared_inputs=inputs)
    for number, cells in enumerate(rows, start=1):
        grid.add(Line(number, cells))
    return function_of(grid)
