"""One reader for every table, however its cells are found and whichever way it lies.

dialects, prose, latex, html, workbook    a file to lines of cells
layouts (sideways, karnaugh, vocabulary)  those lines upright, and in 0 and 1
grid, header, halves                      the rows, and what stands around them
columns, numbers                          named columns of bits
sides, rivals, meaning                    inputs and outputs, and the function
"""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import chain, islice

from deutsch_cli.errors import InputError
from deutsch_cli.formats.lookalikes import no_table
from deutsch_cli.formats.source import Source
from deutsch_cli.formats.tables import latex, several
from deutsch_cli.formats.tables.cells import bits_of, is_sure_value, plain
from deutsch_cli.formats.tables.dialects import BLANKS, Fit, best_fit
from deutsch_cli.formats.tables.grid import Grid, Line, find_grid
from deutsch_cli.formats.tables.layouts import upright
from deutsch_cli.formats.tables.meaning import function_of
from deutsch_cli.formats.tables.prose import Prose, find_prose, prose_lines
from deutsch_cli.formats.tables.workbook import sheets
from deutsch_cli.functions import BooleanFunction

_FIRST_LINES = 40  # searched for statements; more would slow a long file of formulas
_HTML = re.compile(r"<(?:table|tr)[\s>]", re.I)


def detect(source: Source) -> tuple[str | None, int]:
    """The format of the table in this text, if there is one, and how many rows show at once."""
    fit = best_fit(source)
    if fit.clean < 2 and (markup := _markup(source.text)):
        return markup, 2
    if prose := _better_prose(fit):
        return "prose", prose.rows
    found = fit.clean + fit.resembling + fit.loose
    return fit.dialect.format if found else None, fit.clean


def resembles_formulas(source: Source) -> bool:
    """Is this a table that could pass for formulas: in LaTeX, or with rows such as `f(x) = 1`?"""
    return bool(_markup(source.text)) or find_prose(islice(source.lines(), _FIRST_LINES)).maps


def _markup(text: str) -> str | None:
    if "\\begin" in text and latex.SIGNATURE.search(text):
        return "latex"
    return "html" if "<" in text and _HTML.search(text) else None


def read_text(source: Source, format: str | None = None) -> BooleanFunction:
    """A table in text, split in whichever way of `format` gives the most rows."""
    dialect = best_fit(source, format).dialect
    source.notes.append(f"Cells are separated by {dialect.separator}.")
    read = partial(_read, delimited=dialect.delimited, blanks=dialect is BLANKS)
    return _read_one(source, lambda: dialect.lines(source.lines()), read)


def read_prose(source: Source) -> BooleanFunction:
    prose = find_prose(best_fit(source).sample)
    if not prose.rows or not (lines := prose_lines(source, prose)):
        raise no_table(source)
    return _read_one(source, lambda: lines, partial(_read, delimited=False))


def read_markup(source: Source, format: str) -> BooleanFunction:
    """The one truth table among the tables of a LaTeX or an HTML document."""
    from deutsch_cli.formats.tables import html

    found = []
    for lines in (html if format == "html" else latex).tables(source):
        if _has_table(source, lines):
            found.append(lines)
        else:
            source.ledger("line").update((line.number, " ".join(line.cells)) for line in lines)
    try:
        return _read(source, (line for lines in found for line in lines), delimited=False)
    except InputError:
        if len(found) < 2:
            raise
        raise several.too_many(source, [lines[0].number for lines in found]) from None


def read_workbook(source: Source) -> BooleanFunction:
    """The table on the first sheet that has one."""
    function = None
    for name, lines in sheets(source).items():
        if function is None:
            read = partial(_read, unit=f"sheet {name}, row")
            if _has_table(source, rows := list(lines)):
                source.notes.append(f"Read the sheet {name}.")
                function = _read_one(source, partial(iter, rows), read)
                continue
            lines = iter(())
        sample = list(islice(lines, several.MOST_LINES))
        source.ledger("sheet")[name] = sample if _has_table(source, sample) else ""
    if function is None:
        raise source.error("", "no sheet has rows of a truth table. Write rows such as 0, 1, 1.")
    return function


def read_records(
    source: Source, names: list[str], rows: Iterable[list[str]], count: int, inputs: tuple[str, ...]
) -> BooleanFunction:
    """A table that is already split into rows. `count` and `inputs` are what the file declares."""
    header = [Line(0, names, heads=True)] if names else []
    numbered = (Line(number, cells) for number, cells in enumerate(rows, start=1))
    grid = Grid(source, "item", declared_inputs=count, declared_names=inputs)
    for line in upright(source, chain(header, numbered)):
        if line.heads or (line.number == 1 and not names and _is_header(line)):
            grid.above.append(line._replace(heads=True))
        else:
            grid.add(line)
    if not grid.numbers:
        raise source.error("", "the table has a header and no rows. Add a row for each input.")
    return function_of(grid)


def _is_header(line: Line) -> bool:
    """Are these names? `x` and `f` could be values, but are not in a list of rows."""
    names = not all(map(bits_of, line.cells)) or plain(line.cells[0]).startswith("x")
    return names and not any(map(is_sure_value, line.cells))


def _better_prose(fit: Fit) -> Prose | None:
    """The statements in a text, if they make more of it than any separator does."""
    if fit.dialect is not BLANKS and fit.clean > 1:
        return None
    prose = find_prose(fit.sample)
    if prose.rows < 2 or (prose.rows <= fit.clean and prose.functions < 2):
        return None
    if fit.resembling + fit.loose < prose.rows:
        return prose
    # The dialect finds these rows too, so the words in them may be a column of remarks.
    bracketed = fit.dialect.delimited and re.match(r"[\s*-]*[(\[]", fit.sample[-1][1])
    return prose if prose.ends_with_value and (fit.dialect is BLANKS or bracketed) else None


def _has_table(source: Source, lines: Sequence[Line]) -> bool:
    """Do the lines hold two rows or more, readable or not?"""
    trial = source.scratch()
    try:
        return len(find_grid(trial, upright(trial, lines[: several.MOST_LINES]), "").numbers) > 1
    except InputError:
        return True


def _read(
    source: Source,
    lines: Iterable[Line],
    unit: str = "line",
    delimited: bool = True,
    blanks: bool = False,
) -> BooleanFunction:
    grid = find_grid(source, upright(source, lines, blanks=blanks), unit)
    if not grid.numbers:
        raise no_table(source)
    grid.delimited = delimited
    return function_of(grid)


def _read_one(
    source: Source,
    lines: Callable[[], Iterable[Line]],
    read: Callable[[Source, Iterable[Line]], BooleanFunction],
) -> BooleanFunction:
    """Read the lines as one table. If that fails since they are several, say so."""
    try:
        return read(source, lines())
    except InputError:
        several.refuse_several(source, list(islice(lines(), several.MOST_LINES)), read)
        raise
