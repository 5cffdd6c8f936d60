"""From a grid of cells to named columns of bits."""

import re
from dataclasses import dataclass

from deutsch_cli.errors import InputError
from deutsch_cli.formats.rows import to_matrix
from deutsch_cli.formats.source import quoted
from deutsch_cli.formats.tables.cells import (
    bits_of,
    bus_names,
    hex_bits,
    number_of,
    plain,
    titles_remarks,
)
from deutsch_cli.formats.tables.grid import Grid
from deutsch_cli.formats.tables.header import column_titles
from deutsch_cli.functions import Bits
from deutsch_cli.text import bit_string, counted

_COUNTER = re.compile(r"|#|№|no\.?|nr\.?|row( ?(#|no\.?|number))?|index|idx|dec(imal)?|minterm")


@dataclass(frozen=True)
class Column:
    """`bits[r]` is the cell in row r. `position` counts every column of the file, from 0."""

    position: int
    title: str
    bits: Bits
    # Set where leading zeros were restored: the error to raise unless the guess is borne out.
    doubt: InputError | None = None

    @property
    def width(self) -> int:
        return int(self.bits.shape[1])

    def names(self) -> list[str]:
        """A name for each bit, or none if the file gives none."""
        for parts in (bus_names(self.title), [self.title], self.title.replace(",", " ").split()):
            if len(parts) == self.width and all(parts):
                return parts
        return [f"{self.title}[{bit}]" for bit in reversed(range(self.width)) if self.title]


def read_columns(grid: Grid) -> tuple[list[Column], list[int]]:
    """The columns that hold values, and the positions of the empty ones."""
    used = [j for j in range(grid.width) if any(bits_of(cell) != "" for cell in grid.column(j))]
    titles = column_titles(grid, used)
    empty = sorted(set(range(grid.width)).difference(used))
    for j in (j for j in empty if titles[j] and not titles_remarks(titles[j])):
        raise grid.error(0, f"column {quoted(titles[j])} is empty. Fill it in, or remove it.")
    remarks = [j for j in used if _holds_remarks(titles[j], grid.column(j))]
    used = [j for j in used if j not in remarks]
    if remarks:
        grid.source.notes.append(f"Skipped {counted(len(remarks), 'column')} of remarks.")
    if len(used) > 1 and not bus_names(titles[used[0]]):
        cells = grid.column(used[0])
        if _counts_rows(titles, used, cells) and _leaves_a_table(grid, used[1:]):
            grid.source.notes.append("Skipped the first column, which numbers the rows.")
            used = used[1:]
        elif (decimal := _decimal_inputs(cells)) is not None:
            grid.source.notes.append("Read the first column as the input, in decimal.")
            rest = [_column(grid, j, titles[j]) for j in used[1:]]
            return [Column(used[0], titles[used[0]], decimal), *rest], empty
    return [_column(grid, j, titles[j]) for j in used], empty


def _holds_remarks(title: str, cells: list[str]) -> bool:
    """Words alone, and not exactly two, which might be true and false in some language."""
    if not title or any(bits_of(cell) or number_of(cell) is not None for cell in cells):
        return False
    return not bus_names(title) and (titles_remarks(title) or len({*cells}) != 2)


def _counts_rows(titles: list[str], used: list[int], cells: list[str]) -> bool:
    if len(set(cells)) < len(cells) or None in (numbers := [*map(number_of, cells)]):
        return False
    titled = bool(titles[used[1]] and _COUNTER.fullmatch(plain(titles[used[0]])))
    consecutive = set(numbers) in ({*range(len(cells))}, {*range(1, len(cells) + 1)})
    decimals = sum(bits_of(cell) is None for cell in cells)
    return decimals > 1 or (consecutive and (titled or decimals > 0))


def _leaves_a_table(grid: Grid, rest: list[int]) -> bool:
    """Do the other columns hold enough bits to tell the rows apart, and an output?"""
    bits = sum(max(len(bits_of(cell) or "1234") for cell in {*grid.column(j)}) for j in rest[:-1])
    return len(rest) > 1 and bits >= (len(grid.numbers) - 1).bit_length()


def _decimal_inputs(cells: list[str]) -> Bits | None:
    """The cells in binary, if they are 0 to 2^n - 1 in decimal."""
    width = len(cells).bit_length() - 1
    if width < 2 or all(map(bits_of, cells)):
        return None
    numbers = [number_of(cell) for cell in cells]
    if len(numbers) != 1 << width or set(numbers) != set(range(1 << width)):
        return None
    return to_matrix("".join(bit_string(number or 0, width) for number in numbers), width)


def _column(grid: Grid, position: int, title: str) -> Column:
    cells = grid.column(position)
    values = {cell: bits_of(cell) or "" for cell in cells}
    declared = len(bus_names(title))
    if declared:
        values = _bus_values(values, declared)
    width = declared or max(map(len, values.values()))
    values.update((cell, "-" * width) for cell, bits in values.items() if bits == "-")

    odd = next((cell for cell, bits in values.items() if not 0 < len(bits) <= width), None)
    where = f"column {quoted(title) if title else position + 1}"
    if odd is not None:
        cause = f"{quoted(odd.strip())} in {where} is no value" if odd.strip() else ""
        fix = f"{width} bits, or hexadecimal" if declared else "0, 1, or x for a don't-care"
        raise grid.error(cells.index(odd), f"{cause or f'{where} is empty'}. Write {fix}.")

    doubt = None
    if short := next((cell for cell, bits in values.items() if len(bits) < width), None):
        full = next((cell for cell, bits in values.items() if len(bits) == width), short)
        doubt = grid.error(
            cells.index(short),
            f"{where} has {counted(len(values[short]), 'bit')} here and {width} on "
            f"{grid.place(cells.index(full))}. Give every row the same width; "
            "in a spreadsheet, format the column as text.",
        )
        if any(bits.startswith("0") and 1 < len(bits) < width for bits in values.values()):
            raise doubt
        values = {cell: bits.zfill(width) for cell, bits in values.items()}
    return Column(position, title, to_matrix("".join(map(values.__getitem__, cells)), width), doubt)


def _bus_values(values: dict[str, str], width: int) -> dict[str, str]:
    """A bus's cell is binary if it has a character for each bit, and otherwise hexadecimal."""
    read = {
        cell: bits if len(bits) == width or bits == "-" else hex_bits(cell, width) or ""
        for cell, bits in values.items()
    }
    # Too large as hexadecimal, but all binary: a spreadsheet has dropped leading zeros.
    return values if not all(read.values()) and all(values.values()) else read
