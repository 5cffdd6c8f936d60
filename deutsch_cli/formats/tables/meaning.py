"""Which columns of a table are its inputs, and what its rows say together."""

import re
from collections.abc import Callable
from itertools import accumulate, pairwise

import numpy as np

from deutsch_cli.formats.rows import Rows, covered, row_indices
from deutsch_cli.formats.tables.cells import plain
from deutsch_cli.formats.tables.columns import Column, read_columns
from deutsch_cli.formats.tables.grid import Grid
from deutsch_cli.formats.tables.header import first_output
from deutsch_cli.functions import (
    DONT_CARE,
    MAX_INPUTS,
    Bits,
    BooleanFunction,
    default_inputs,
    default_outputs,
)
from deutsch_cli.text import counted

_OUTPUT_TITLE = re.compile(r"out|output|result|f\(.*\)")


def function_of(grid: Grid) -> BooleanFunction:
    columns, empty = read_columns(grid)
    if len(columns) < 2:
        raise grid.error(0, "the table has one column. Give each row its input and its output.")
    divider = _divider(columns, empty)
    if divider is None and _leads_with_output(columns):
        grid.source.notes.append(f"Took the first column, {columns[0].title}, as the output.")
        columns, grid.above = [*columns[1:], columns[0]], []
    split, reason = (divider, "a divider follows them") if divider else _split(grid, columns)
    grid.source.notes.append(f"The inputs take {counted(split, 'column')} from the left: {reason}.")

    left, right = columns[:split], columns[split:]
    inputs, outputs = _bits(left), _bits(right)
    grid.source.check_size(grid.place(0), inputs.shape[1], outputs.shape[1])
    _settle_doubts(left, right)
    rows = Rows(grid.source, inputs, outputs, grid.place)
    table = _minimised(rows) if divider and _is_minimised(grid, rows) else rows.assigned()
    return grid.source.function(table, _names(left, default_inputs), _names(right, default_outputs))


def _divider(columns: list[Column], empty: list[int]) -> int | None:
    """How many columns stand before the one gap in the table, if it has just one."""
    gaps = [
        count
        for count, (left, right) in enumerate(pairwise(columns), start=1)
        if any(left.position < position < right.position for position in empty)
    ]
    return gaps[0] if len(gaps) == 1 else None


def _leads_with_output(columns: list[Column]) -> bool:
    first, *others = (_OUTPUT_TITLE.fullmatch(plain(column.title)) for column in columns)
    return bool(first) and not any(others)


def _split(grid: Grid, columns: list[Column]) -> tuple[int, str]:
    """How many columns are inputs in a table with no divider, and why."""
    widths = list(accumulate(column.width for column in columns[:-1]))
    if grid.declared_inputs in widths and grid.declared_inputs != len(grid.numbers):
        return widths.index(grid.declared_inputs) + 1, "the file gives their number"
    start = first_output(grid) or 0
    if 0 < (before := sum(column.position < start for column in columns)) < len(columns):
        return before, "the header says so"

    bits = _distinct_rows(_bits(columns))
    doubtful = 0
    for split, width in enumerate(widths, start=1):
        if width > MAX_INPUTS:
            break
        # Each row's share of the inputs, which in a complete table add up to all of them once.
        listed = int((1 << (bits[:, :width] == DONT_CARE).sum(axis=1)).sum())
        if not 1 << width - 1 < listed <= (1 << width) * 5 // 4:
            continue
        reached = np.count_nonzero(covered(bits[:, :width]))
        if listed == reached == 1 << width:
            if split < len(widths) and (columns[split].bits == DONT_CARE).all():
                continue  # the next column is an input that no row depends on
            return split, "they list every input once"
        if split < len(widths) and reached > 1 << width - 1 and listed <= reached * 5 // 4:
            doubtful = doubtful or width
    if doubtful:
        raise grid.error(
            0,
            f"the table could have {counted(doubtful, 'input')} or {widths[-1]}, since its "
            f"{counted(len(bits), 'row')} do not list every input once. Correct the missing or "
            "repeated rows, or put an empty column or a | before the outputs.",
        )
    if right := _inputs_on_the_right(bits, widths[-1]):
        raise grid.error(
            0,
            f"only the last {right} columns list every input once. Move the inputs to the left, "
            "or put an empty column or a | before the outputs.",
        )
    return len(widths), "the table is incomplete, so only the last is taken as the output"


def _inputs_on_the_right(bits: Bits, left: int) -> int:
    """How many last columns list every input once, where the `left` first ones merely differ."""
    right = len(bits).bit_length() - 1
    if not 2 <= right < left or len(bits) != 1 << right or bits.max() == DONT_CARE:
        return 0
    distinct = (len(_distinct_rows(part)) for part in (bits[:, :left], bits[:, -right:]))
    return right if all(count == len(bits) for count in distinct) else 0


def _settle_doubts(inputs: list[Column], outputs: list[Column]) -> None:
    """Restored zeros stand only in inputs, and only if they then list every input exactly once."""
    for column in outputs:
        if column.doubt:
            raise column.doubt
    if doubt := next((column.doubt for column in inputs if column.doubt), None):
        bits = _bits(inputs)
        if not np.array_equal(np.sort(row_indices(bits)), np.arange(1 << bits.shape[1])):
            raise doubt


def _is_minimised(grid: Grid, rows: Rows) -> bool:
    """Digital and Logic Friday export only the terms that give a 1, with an empty column."""
    piped = not grid.delimited or any(cell.strip() == "|" for cell in grid.cells[: grid.width])
    every_row_gives_one = (rows.outputs == 1).any(axis=1).all()
    return bool(not piped and (rows.inputs == DONT_CARE).any() and every_row_gives_one)


def _minimised(rows: Rows) -> Bits:
    rows.source.notes.append("A minimised export: the rows are ORed, and unlisted inputs give 0.")
    table = rows.where(DONT_CARE) * np.uint8(DONT_CARE)
    table[rows.where(1)] = 1
    return table


def _bits(columns: list[Column]) -> Bits:
    return np.hstack([column.bits for column in columns])


def _distinct_rows(bits: Bits) -> Bits:
    rows = np.unique(np.ascontiguousarray(bits).view(f"V{bits.shape[1]}"))
    return rows.view(np.uint8).reshape(-1, bits.shape[1])


def _names(columns: list[Column], default: Callable[[int], tuple[str, ...]]) -> list[str]:
    given = [name for column in columns for name in column.names() or [""] * column.width]
    return [name or usual for name, usual in zip(given, default(len(given)), strict=True)]
