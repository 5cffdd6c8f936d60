"""A Boolean function as an immutable truth table, and the transforms of a table."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
from numpy.typing import NDArray

from deutsch_cli.errors import InputError
from deutsch_cli.text import bit_string, counted, listed

Bits = NDArray[np.uint8]
Kind = Literal["xor", "phase"]
Truth = Literal["constant", "balanced", "neither", "partial"]

DONT_CARE = 2
MAX_INPUTS = 24


@dataclass(frozen=True, eq=False)
class BooleanFunction:
    """f: {0,1}^n -> {0,1}^m.

    `table[j, i]` is output j at the input whose bits spell i: 0, 1 or `DONT_CARE`. The first name
    in `inputs` is the most significant bit of i, and the last is qubit 0.
    """

    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    table: Bits
    name: str = "f"
    source: str = "<table>"
    description: str = ""

    def __post_init__(self) -> None:
        shape = (len(self.outputs), 1 << len(self.inputs))
        if self.table.shape != shape:
            raise ValueError(f"these names need a table of shape {shape}, not {self.table.shape}")
        self.table.setflags(write=False)

    def __call__(self, x: int) -> int:
        """f(x), with the first output as the most significant bit."""
        return int("".join(map(str, self.table[:, x])), 2)

    @property
    def bits(self) -> Bits:
        """The table of the only output."""
        self.require_one_output()
        only: Bits = self.table[0]
        return only

    @property
    def ones(self) -> int:
        """How many inputs give 1."""
        return int(np.count_nonzero(self.bits == 1))

    @property
    def truth(self) -> Truth:
        """What the table of the only output says, with no query and no measurement."""
        if self.bits.max() == DONT_CARE:
            return "partial"
        ones, size = self.ones, self.bits.size
        return "constant" if ones in (0, size) else "balanced" if 2 * ones == size else "neither"

    def qubits(self, kind: Kind) -> int:
        """How many qubits its oracle has, besides ancillas."""
        return len(self.inputs) + (len(self.outputs) if kind == "xor" else 0)

    def columns(self) -> list[Self]:
        """Each output as a function of its own."""
        return [self] if len(self.outputs) == 1 else [*map(self._column, range(len(self.outputs)))]

    def column(self, choice: str | int) -> Self:
        """One output, by name or else by position from 0."""
        named = [j for j, name in enumerate(self.outputs) if name == choice]
        if len(named) > 1:
            raise InputError(
                f"{self.source}: {len(named)} outputs are named {choice}. "
                f"Give --column the position instead: {listed(map(str, named), len(named))}."
            )
        positions = {str(j): j for j in range(len(self.outputs))}
        if not named and str(choice) not in positions:
            raise InputError(
                f"{self.source}: there is no output {choice}. "
                f"Give --column a name or a position from 0: {self._choices()}."
            )
        return self._column(named[0] if named else positions[str(choice)])

    def chosen(self, column: str | int | None, fill: int | None) -> Self:
        """The function as --column and --fill leave it."""
        return (self if column is None else self.column(column)).filled(fill)

    def masked(self, mask: str | None) -> Self:
        """u.f(x): the XOR of the outputs that have a 1 in the mask u, which reads in file order."""
        if mask is None:
            return self
        if len(mask) != len(self.outputs) or set(mask) - {"0", "1"}:
            raise InputError(
                f"{self.source}: --mask {mask} does not fit. Give one 0 or 1 for each of the "
                f"{counted(len(self.outputs), 'output')}: {self._choices()}."
            )
        chosen = [j for j, bit in enumerate(mask) if bit == "1"]
        table = np.bitwise_xor.reduce(self.table[chosen], axis=0, keepdims=True)
        table[0, (self.table[chosen] == DONT_CARE).any(axis=0)] = DONT_CARE
        name = " ^ ".join(self.outputs[j] for j in chosen) or "0"
        return replace(self, outputs=(name,), table=table)

    def filled(self, value: int | None) -> Self:
        """The function with `value` for every don't-care. `None` leaves them as they are."""
        if value is None:
            return self
        if value not in (0, 1):
            raise InputError(f"A don't-care cannot be filled with {value}. Use 0 or 1.")
        return replace(self, table=np.where(self.table == DONT_CARE, np.uint8(value), self.table))

    def require_one_output(self) -> None:
        if len(self.outputs) > 1:
            raise InputError(
                f"{self.source}: there are {len(self.outputs)} outputs, and one is needed. "
                f"Choose it with --column: {self._choices()}."
            )

    def require_complete(self) -> None:
        """Refuse a table with don't-cares, since an oracle needs a value for every input."""
        if self.table.max() < DONT_CARE:
            return
        output = int(self.table.max(axis=1).argmax())
        rows = np.flatnonzero(self.table[output] == DONT_CARE)
        shown = listed((bit_string(int(x), len(self.inputs)) for x in rows), len(rows), limit=4)
        raise InputError(
            f"{self.source}: {self.outputs[output]} has no value for {counted(len(rows), 'input')} "
            f"({shown}). Complete the table, or choose a value with --fill 0 or --fill 1."
        )

    def _column(self, j: int) -> Self:
        return replace(self, outputs=(self.outputs[j],), table=self.table[j : j + 1])

    def _choices(self) -> str:
        return listed(self.outputs, len(self.outputs), limit=32)


def default_inputs(count: int) -> tuple[str, ...]:
    """The names of inputs that a file leaves unnamed: x{n-1} ... x0."""
    return tuple(f"x{i}" for i in reversed(range(count)))


def default_outputs(count: int) -> tuple[str, ...]:
    """The names of outputs that a file leaves unnamed: f, or f0, f1, ..."""
    return ("f",) if count == 1 else tuple(f"f{j}" for j in range(count))


def from_bits(bits: Bits | Sequence[int], name: str = "f") -> BooleanFunction:
    """The function with this table, or with one row of it for each output, under default names."""
    table = np.array(bits, dtype=np.uint8, ndmin=2)
    inputs = default_inputs(table.shape[1].bit_length() - 1)
    return BooleanFunction(inputs, default_outputs(len(table)), table, name)


def table_text(bits: Bits) -> str:
    """One output as a string of `0`, `1` and `-` that starts at f(0...0)."""
    return bits.tobytes().translate(bytes.maketrans(b"\0\1\2", b"01-")).decode()


def walsh_transform(values: NDArray[np.integer]) -> NDArray[np.int64]:
    """T[z] = sum over x of (-1)^(x.z) values[x], along the last axis."""
    result = values.astype(np.int64, order="C")
    for bit in range(values.shape[-1].bit_length() - 1):
        pairs = result.reshape(-1, 2, 1 << bit)
        low, high = pairs[:, 0], pairs[:, 1]
        low += high
        high *= -2
        high += low
    return result


def walsh_spectrum(table: Bits) -> NDArray[np.int64]:
    """W[z] = sum over x of (-1)^(f(x) + x.z); Deutsch-Jozsa measures z with chance (W[z]/2^n)^2."""
    return walsh_transform(1 - 2 * table.astype(np.int8))


def moebius_transform(table: Bits) -> Bits:
    """A[s] = XOR of f(x) over all x within s, so that f is the XOR of the monomials with A = 1."""
    result = table.copy()
    for bit in range(table.shape[-1].bit_length() - 1):
        pairs = result.reshape(-1, 2, 1 << bit)
        pairs[:, 1] ^= pairs[:, 0]
    return result
