"""Which of the lines above a table name its columns."""

import re

from deutsch_cli.formats.tables.cells import bits_of, bus_names, plain
from deutsch_cli.formats.tables.grid import Grid, Line

_BRACKETED_BITS = re.compile(r"(?:[\w.]*+\()?[(\[{]*+[01]++[)\]},;]*+")  # a row's cell, in code


def column_titles(grid: Grid, used: list[int]) -> list[str]:
    """A title for each column, empty where there is none. `used` lists those that hold cells."""
    near = grid.above[:-3:-1]
    if near and near[0].heads:
        grid.unused.pop(near[0].number, None)
        return [*map(_name, near[0].cells), *[""] * grid.width][: grid.width]
    fitting = [(line, titles) for line in near if (titles := _titles(line, grid.width, used))]
    if not grid.delimited:  # only prose has a word over the pipe or the arrow
        dividers = set(range(used[0], used[-1])).difference(used)
        fitting = [
            (line, titles) for line, titles in fitting if not any(titles[j] for j in dividers)
        ]
    complete = [(line, titles) for line, titles in fitting if all(titles[j] for j in used[1:])]
    distinct = [(line, titles) for line, titles in complete if _are_names(titles, used)]
    if distinct or complete:
        line, titles = (distinct or complete)[0]
        taken = [line]
    elif len(fitting) == 2:  # a title merged over both rows stands in the upper one
        (lower, own), (upper, merged) = fitting
        taken, titles = [lower, upper], [a or b for a, b in zip(own, merged, strict=True)]
    else:
        taken, titles = [], [""] * grid.width
    for line in taken:
        grid.unused.pop(line.number, None)
    return titles


def first_output(grid: Grid) -> int | None:
    """Where a header row such as `Inputs, , Outputs` puts the first output."""
    for line in grid.above[:-3:-1]:
        words = [re.sub(r"(put)?s?$", "", plain(cell)) for cell in line.cells]
        groups = [word for word in words if word]
        grouped = set(groups) == {"in", "out"} and groups == sorted(groups)
        if grouped and len(words) <= grid.width and (len(words) == grid.width or "" in words):
            return words.index("out")
    return None


def _titles(line: Line, width: int, used: list[int]) -> list[str] | None:
    """The line's cells over the columns, if it can be their header."""
    titles = ["" if bits_of(cell) == "" else _name(cell) for cell in line.cells]
    filled = [title for title in titles if title]
    if all(map(_BRACKETED_BITS.fullmatch, filled)) and not all(map(str.isdigit, filled)):
        return None
    if len(filled) == len(used) and len(titles) != width:  # only one of the two has a divider
        places = dict(zip(used, filled, strict=True))
        return [places.get(j, "") for j in range(width)]
    if any(titles[width:]) or (len(filled) < 2 and len(titles) < width):
        return None
    return _with_buses_spread((titles + [""] * width)[:width], used)


def _with_buses_spread(titles: list[str], used: list[int]) -> list[str]:
    """Logisim's CSV names a bus once, over as many columns as it has bits."""
    for j, title in enumerate(titles):
        bits = bus_names(title)
        rest = range(j + 1, j + len(bits))
        if rest and all(k in used and not titles[k] for k in rest):
            titles[j : rest.stop] = bits
    return titles


def _name(cell: str) -> str:
    name = cell.strip()
    wrapped = re.fullmatch(r"(\*\*|[`$\"])(.+)\1", name)
    return wrapped[2] if wrapped else name


def _are_names(titles: list[str], used: list[int]) -> bool:
    """Names differ, where a row of units or of `in` and `out` repeats itself."""
    names = [titles[j] for j in used]
    return len(set(names)) == len(names) and not all(name[:1] in "([" for name in names)
