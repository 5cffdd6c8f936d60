"""Where the cells of a table are in each kind of file, and which kind a text is."""

import re
from collections.abc import Callable, Iterable
from functools import partial
from itertools import chain, islice

from deutsch_cli.errors import InputError
from deutsch_cli.formats.refusals import no_table
from deutsch_cli.formats.source import Source
from deutsch_cli.formats.tables import markdown
from deutsch_cli.formats.tables.cells import bits_of, is_sure_value, plain
from deutsch_cli.formats.tables.dialects import BLANKS, PIPES, Fit, best_fit
from deutsch_cli.formats.tables.grid import Grid, Line
from deutsch_cli.formats.tables.layouts import turned, upright
from deutsch_cli.formats.tables.meaning import function_of
from deutsch_cli.formats.tables.prose import Prose, find_prose, prose_lines
from deutsch_cli.formats.tables.reading import MOST_LINES, Reader, has_rows
from deutsch_cli.formats.tables.workbook import sheets
from deutsch_cli.functions import BooleanFunction

_FIRST_LINES = 40  # searched for statements; more would slow a long file of formulas
_LONGEST_DOCUMENT = 1 << 20  # characters; a longer text is a bare table, and slow to search
_MARKUP = {
    "latex": re.compile(r"\\begin\s*+\{(?:tabular|longtable|tblr|array|[pbv]?matrix)"),
    "html": re.compile(r"<(?:table|TABLE|tr|TR)[\s>]"),
}


def detect_table(source: Source) -> tuple[str | None, int]:
    """The format of the table in this text, if there is one, and how many rows show at once."""
    fit = best_fit(source)
    if fit.clean < 2 or fit.dialect is BLANKS:
        markup = _markup(source)
        if _is_markdown(source, Reader().is_whole if markup else has_rows):
            return "markdown", 2
        if markup and (fit.clean < 2 or not _is_readable(source)):
            return markup, 2
        if (prose := _better_prose(fit)) and not _lies_otherwise(source, fit):
            return "prose", prose.rows
    return fit.dialect.format if fit.clean + fit.resembling + fit.loose else None, fit.clean


def resembles_formulas(source: Source) -> bool:
    """Is this a table that could pass for formulas: in markup, or with rows such as `f(x) = 1`?"""
    statements = find_prose(islice(source.lines(), _FIRST_LINES))
    return statements.maps or bool(_markup(source)) or _is_markdown(source)


def read_text(source: Source, format: str | None = None) -> BooleanFunction:
    """A table in text, split in whichever way of `format` gives the most rows."""
    dialect = best_fit(source, format).dialect
    source.notes.append(f"Cells are separated by {dialect.separator}.")
    reader = Reader(delimited=dialect.delimited, blanks=dialect is BLANKS)
    try:
        return reader.read_one(source, lambda: dialect.lines(source.lines()))
    except InputError:
        if dialect is not PIPES or not _is_markdown(source):
            raise
    # The text around the table has digits of its own, or other tables.
    source.start_over()
    return reader.read_among(source, markdown.tables(source))


def read_prose(source: Source) -> BooleanFunction:
    prose = find_prose(best_fit(source).sample)
    if not prose.rows or not (lines := prose_lines(source, prose)):
        raise no_table(source)
    return Reader().read_one(source, lambda: lines)


def read_markup(source: Source, format: str) -> BooleanFunction:
    """The truth table in a LaTeX or an HTML document."""
    from deutsch_cli.formats.tables import html, latex

    return Reader().read_among(source, (html if format == "html" else latex).tables(source))


def read_workbook(source: Source) -> BooleanFunction:
    """The table on the first sheet that has one."""
    function = None
    for name, lines in sheets(source).items():
        rows = list(islice(lines, MOST_LINES if function else None))
        found = has_rows(source, rows)
        if found and not function:
            source.notes.append(f"Read the sheet {name}.")
            reader = Reader(f"sheet {name}, row", delimited=True)
            function = reader.read_one(source, partial(iter, rows))
        else:
            source.ledger("sheet")[name] = rows if found else ""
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
        if line.heads or (line.number == 1 and not grid.above and _is_header(line)):
            grid.above.append(line._replace(heads=True))
        else:
            grid.add(line)
    if not grid.numbers:
        raise source.error("", "the table has a header and no rows. Add a row for each input.")
    return function_of(grid)


def _is_header(line: Line) -> bool:
    """Are these names? `x,f` could be a row, but is far likelier a header."""
    names = not all(map(bits_of, line.cells)) or plain(line.cells[0]).startswith("x")
    return names and not any(map(is_sure_value, line.cells))


def _markup(source: Source) -> str | None:
    return next((name for name, start in _MARKUP.items() if start.search(source.text)), None)


def _is_readable(source: Source) -> bool:
    try:
        read_text(source.scratch())
    except InputError:
        return False
    return True


def _is_markdown(source: Source, test: Callable[[Source, list[Line]], bool] = has_rows) -> bool:
    if len(source.text) > _LONGEST_DOCUMENT or not markdown.SIGNATURE.search(source.text):
        return False
    return any(test(source, lines) for lines in markdown.tables(source.scratch()))


def _lies_otherwise(source: Source, fit: Fit) -> bool:
    """The rows of a Karnaugh map or a sideways table can pass for statements."""
    try:
        return turned(source.scratch(), [*fit.dialect.lines(fit.sample)]) is not None
    except InputError:
        return True


def _better_prose(fit: Fit) -> Prose | None:
    """The statements in a text, if they make more of it than any separator does."""
    prose = find_prose(fit.sample)
    named = prose.functions > 1 or bool(prose.names)
    if prose.rows < 2 or prose.rows + named <= fit.clean:
        return None
    if named or fit.resembling + fit.loose < prose.rows:
        return prose
    # The dialect finds these rows too, so the words in them may be a column of remarks.
    bracketed = fit.dialect.delimited and re.match(r"[\s*-]*[(\[]", fit.sample[-1][1])
    return prose if prose.ends_with_value and (fit.dialect is BLANKS or bracketed) else None
