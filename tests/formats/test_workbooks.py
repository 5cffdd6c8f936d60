"""OpenDocument and Excel 97 workbooks, built here from their parts, and several sheets."""

import io
import struct
from zipfile import ZipFile

import openpyxl
import pytest

from deutsch_cli.errors import InputError
from tests.formats.forms import read, tables

ROWS = [[0, 0, 0], [0, 1, 0], [1, 0, 1], [1, 1, 0]]


def ods(rows, repeats=1):
    cell = '<table:table-cell office:value-type="float" office:value="{}"/>'
    padding = '<table:table-cell table:number-columns-repeated="1000"/>'
    row = f'<table:table-row table:number-rows-repeated="{repeats}">{{}}{padding}</table:table-row>'
    body = "".join(row.format("".join(map(cell.format, values))) for values in rows)
    with ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="s">{body}</table:table>')
    return stream.getvalue()


def xls(rows):
    """BIFF8 records in the one stream of a compound file: a header, a FAT and a directory."""

    def record(kind, layout="", *values):
        return struct.pack(f"<HH{layout}", kind, struct.calcsize(f"<{layout}"), *values)

    def entry(name, kind, child, start, size):
        text = (name + "\0").encode("utf-16-le")
        return struct.pack("<64sHBBiii36xiQ", text, len(text), kind, 1, -1, -1, child, start, size)

    book = record(0x809, "HH12x", 0x600, 5) + record(0x85, "IHBB1s", 37, 0, 1, 0, b"s") + record(10)
    cells = (
        record(0x203, "HHHd", r, c, 0, v) for r, row in enumerate(rows) for c, v in enumerate(row)
    )
    stream = book + record(0x809, "HH12x", 0x600, 16) + b"".join(cells) + record(10)
    header = struct.pack(
        "<8s16x5H6x9i109i",
        bytes.fromhex("d0cf11e0a1b11ae1"),
        *(0x3E, 3, 0xFFFE, 9, 6),
        *(0, 1, 1, 0, 4096, -2, 0, -2, 0),
        *(0, *[-1] * 108),
    )
    fat = struct.pack("<128i", -3, -2, *range(3, 10), -2, *[-1] * 118)
    directory = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)
    return header + fat + directory.ljust(512, b"\0") + stream.ljust(4096, b"\0")


@pytest.mark.parametrize("write", [ods, xls])
def test_a_workbook_is_told_by_its_content(write):
    reading = read(write(ROWS), "f")
    assert (tables(reading), reading.format) == ("0010", write.__name__)


def test_a_row_that_is_repeated_without_end_is_refused_unloaded():
    with pytest.raises(InputError, match="past the limit of 2\\^25 cells"):
        read(ods(ROWS, repeats=10**8), "f.ods")


def test_a_second_table_in_a_workbook_is_a_warning():
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet("more")):
        for row in ROWS:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    (warning,) = read(stream.getvalue(), "f.xlsx").function.warnings
    assert warning.startswith('f.xlsx, sheet "more": this holds a table too')
