"""A Boolean function as a network of gates, which need never be tabulated."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, fields, replace
from functools import cached_property
from typing import Self

import numpy as np

from deutsch_cli.errors import InputError
from deutsch_cli.functions import counting
from deutsch_cli.functions.base import DONT_CARE, Bits, Function
from deutsch_cli.functions.table import BooleanFunction
from deutsch_cli.functions.xag import FALSE, Builder, Network, Signal


@dataclass(frozen=True, eq=False)
class NetworkFunction(Function):
    """Output j is `signals[j]`, except where `dont_cares[j]`, if there are any, is 1."""

    _: KW_ONLY
    network: Network
    signals: tuple[Signal, ...]
    dont_cares: tuple[Signal, ...] = ()

    def __call__(self, x: int) -> int:
        bits = self.network.evaluate(self.signals, lambda qubit: x >> qubit & 1, 1)
        return int("".join(map(str, bits)), 2)

    def values(self, points: Bits) -> Bits:
        return self._evaluated([_packed(row) for row in points], points.shape[1])

    @cached_property
    def ones(self) -> int | None:
        self.require_one_output()
        return counting.count_ones(self.filled(0).network, self.filled(0).signals[0])

    @property
    def complete(self) -> bool:
        return self._partial_output is None

    def require_complete(self) -> None:
        if self._partial_output is not None:
            raise InputError(
                f"{self.source}: {self._partial_output} has don't-cares. Give it a value for "
                "every input, or choose one with --fill 0 or --fill 1."
            )

    def explicit(self) -> Self:
        return self

    def as_table(self) -> BooleanFunction:
        """Evaluate the network on every input at once, with a whole table in each integer."""
        columns = [_input_column(qubit, self.size) for qubit in range(len(self.inputs))]
        labels = {field.name: getattr(self, field.name) for field in fields(Function)}
        return BooleanFunction(table=self._evaluated(columns, self.size), **labels)

    @cached_property
    def _partial_output(self) -> str | None:
        partial = (
            name
            for name, signal in zip(self.outputs, self.dont_cares, strict=False)
            if signal != FALSE and counting.count_ones(self.network, signal) != 0
        )
        return next(partial, None)

    def _evaluated(self, columns: Sequence[int], size: int) -> Bits:
        def rows(signals: Sequence[Signal]) -> Bits:
            words = self.network.evaluate(signals, columns.__getitem__, (1 << size) - 1)
            return np.array([_unpacked(word, size) for word in words])

        table = rows(self.signals)
        if any(self.dont_cares):
            table[rows(self.dont_cares) == 1] = DONT_CARE
        return table

    def _xor_of(self, chosen: Sequence[int]) -> Self:
        signals = [self.signals[j] for j in chosen]
        free = [self.dont_cares[j] for j in chosen] if self.dont_cares else []
        network = self.network
        if len(chosen) != 1:
            builder = Builder.extending(network)
            signals, free = [builder.parity(signals)], [builder.any(free)]
            network = builder.network()
        return replace(
            self, outputs=("f",), network=network, signals=(*signals,), dont_cares=(*free,)
        )

    def _filled(self, value: int) -> Self:
        if not any(self.dont_cares):
            return self
        builder = Builder.extending(self.network)
        signals = tuple(
            builder.or_(signal, free) if value else builder.and_(signal, free ^ 1)
            for signal, free in zip(self.signals, self.dont_cares, strict=True)
        )
        return replace(self, network=builder.network(), signals=signals, dont_cares=())


def _input_column(qubit: int, size: int) -> int:
    """Bit x of the result is bit `qubit` of x."""
    half = 1 << qubit
    column, period = ((1 << half) - 1) << half, 2 * half
    while period < size:
        column |= column << period
        period *= 2
    return column


def _packed(bits: Bits) -> int:
    return int.from_bytes(np.packbits(bits, bitorder="little").tobytes(), "little")


def _unpacked(word: int, size: int) -> Bits:
    packed = np.frombuffer(word.to_bytes((size + 7) // 8, "little"), dtype=np.uint8)
    return np.unpackbits(packed, count=size, bitorder="little")
