"""A table that is printed in parts side by side, to save height."""

from dataclasses import replace

from deutsch_cli.formats.tables.cells import bits_of, plain
from deutsch_cli.formats.tables.grid import Grid, Line

_PARTS = (2, 4)
_MOST_UNTITLED_ROWS = 512  # no page holds more, and the search would slow every large table


def stacked(grid: Grid, used: list[int], titles: list[str]) -> Grid | None:
    """The parts one below the other, if the titles repeat, or the inputs count on across them."""
    names = [titles[j] for j in used]
    for parts in _PARTS:
        width, odd = divmod(len(used), parts)
        if odd or width < 2 or names != names[:width] * parts:
            continue
        if not any(names) and len(grid.numbers) > _MOST_UNTITLED_ROWS:
            continue
        lines = [
            Line(number, cells)
            for start in range(0, len(used), width)
            for number, *cells in zip(
                grid.numbers, *map(grid.column, used[start : start + width]), strict=True
            )
        ]
        if _are_distinct(lines) if any(names) else _count_on(lines):
            grid.source.notes.append(f"The table is printed in {parts} parts, side by side.")
            header = [Line(0, names[:width], heads=True)]
            return replace(grid, above=header).with_rows(lines)
    return None


def _are_distinct(lines: list[Line]) -> bool:
    """Two functions side by side list the same inputs, and so do the sides of a reversible gate."""
    return len({tuple(map(plain, line.cells[:-1])) for line in lines}) == len(lines)


def _count_on(lines: list[Line]) -> bool:
    width = len(lines).bit_length() - 1
    wanted = [f"{x:0{width}b}" for x in range(len(lines))]
    spelled = ["".join(bits_of(cell) or "?" for cell in line.cells[:-1])[:width] for line in lines]
    in_one_cell = sorted(bits_of(line.cells[0]) or "" for line in lines)
    return width > 1 and wanted in (spelled, in_one_cell)
