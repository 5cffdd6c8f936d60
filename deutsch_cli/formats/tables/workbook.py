"""The sheets of an .xlsx workbook, as lines of cells."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager

from deutsch_cli.errors import InputError
from deutsch_cli.formats.source import MAX_BYTES, Source
from deutsch_cli.formats.tables.grid import Line

# The library holds a sheet as one dense rectangle, however few of its cells are filled.
_MAX_AREA = 1 << 25
_REFERENCE = re.compile(rb"""<(?:\w+:)?c [^<>]*?\br=["']([A-Z]{1,3})(\d{1,9})["'][^<>/]*>""")


def sheets(source: Source) -> dict[str, Iterator[Line]]:
    """The lines of each sheet, by its name. A sheet is loaded when its first line is asked for."""
    from python_calamine import CalamineWorkbook

    def lines(name: str) -> Iterator[Line]:
        with _readable(source):
            rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        for number, row in enumerate(rows, start=1):
            cells = [_text(cell) for cell in row]
            if not "".join(cells).startswith("# "):
                yield Line(number, cells)

    with _readable(source):
        _check_size(source)
        book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
    return {name: lines(name) for name in book.sheet_names}


@contextmanager
def _readable(source: Source) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException:  # a panic in the library's Rust code is no Exception
        raise source.error(
            "", "this is no readable .xlsx workbook. Save it again as .xlsx or as CSV."
        ) from None


def _check_size(source: Source) -> None:
    from zipfile import ZipFile

    archive = ZipFile(io.BytesIO(source.data))
    if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
        raise source.error(
            "",
            f"unpacked, the workbook is past the limit of {MAX_BYTES >> 20} MiB. Save it as CSV.",
        )
    archive.getinfo("xl/workbook.xml")
    for member in (name for name in archive.namelist() if name.endswith(".xml")):
        columns, rows = 0, 0
        for found in _REFERENCE.finditer(archive.read(member)):
            column = sum((letter - 64) * 26**i for i, letter in enumerate(reversed(found[1])))
            columns, rows = max(columns, column), max(rows, int(found[2]))
        if columns * rows > _MAX_AREA:
            raise source.error(
                "",
                f"a sheet spans {rows:,} rows and {columns:,} columns, past the limit of 2^25 "
                "cells. Delete the cells far from the table.",
            )


def _text(cell: object) -> str:
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)
