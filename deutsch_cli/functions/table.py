"""A Boolean function as an immutable truth table."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from deutsch_cli.errors import InputError
from deutsch_cli.functions.base import DONT_CARE, Bits, Function, default_inputs, default_outputs
from deutsch_cli.text import bit_string, counted, listed


@dataclass(frozen=True, eq=False, repr=False)
class _Positional:
    """The first arguments of `BooleanFunction`, in their public order."""

    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    table: Bits


@dataclass(frozen=True, eq=False, repr=False)
class BooleanFunction(Function, _Positional):
    """`table[j, i]` is output j at the input whose bits spell i: 0, 1 or `DONT_CARE`."""

    def __post_init__(self) -> None:
        shape = (len(self.outputs), self.size)
        if self.table.shape != shape:
            raise ValueError(f"these names need a table of shape {shape}, not {self.table.shape}")
        self.table.setflags(write=False)

    def __call__(self, x: int) -> int:
        return int("".join(map(str, self.table[:, x])), 2)

    def values(self, points: Bits) -> Bits:
        return self.table[:, (1 << np.arange(len(points))) @ points]

    @property
    def bits(self) -> Bits:
        """The table of the only output."""
        self.require_one_output()
        only: Bits = self.table[0]
        return only

    @property
    def ones(self) -> int:
        return int(np.count_nonzero(self.bits == 1))

    @property
    def complete(self) -> bool:
        return bool(self.table.max() < DONT_CARE)

    def require_complete(self) -> None:
        if self.complete:
            return
        output = int(self.table.max(axis=1).argmax())
        rows = np.flatnonzero(self.table[output] == DONT_CARE)
        shown = listed((bit_string(int(x), len(self.inputs)) for x in rows), len(rows), limit=4)
        raise InputError(
            f"{self.source}: {self.outputs[output]} has no value for {counted(len(rows), 'input')} "
            f"({shown}). Complete the table, or choose a value with --fill 0 or --fill 1."
        )

    def explicit(self) -> Self:
        return self

    def as_table(self) -> Self:
        return self

    def _xor_of(self, chosen: Sequence[int]) -> Self:
        if len(chosen) == 1:
            return replace(self, outputs=("f",), table=self.table[chosen[0], None])
        rows = self.table[list(chosen)]
        table = np.bitwise_xor.reduce(rows, axis=0, keepdims=True)
        table[0, (rows == DONT_CARE).any(axis=0)] = DONT_CARE
        return replace(self, outputs=("f",), table=table)

    def _filled(self, value: int) -> Self:
        return replace(self, table=np.where(self.table == DONT_CARE, np.uint8(value), self.table))


def from_bits(bits: Bits | Sequence[int], name: str = "f") -> BooleanFunction:
    """The function with this table, or with one row of it for each output, under default names."""
    table = np.array(bits, dtype=np.uint8, ndmin=2)
    inputs = default_inputs(table.shape[1].bit_length() - 1)
    return BooleanFunction(inputs, default_outputs(len(table)), table, name)


def table_text(bits: Bits) -> str:
    """One output as a string of `0`, `1` and `-` that starts at f(0...0)."""
    return bits.tobytes().translate(bytes.maketrans(b"\0\1\2", b"01-")).decode()
