"""Sets of inputs. A wire's value, for all inputs at once, is the set at which it is 1."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from deutsch_cli.functions import Bits, diagrams
from deutsch_cli.functions.words import packed

InputSet = Any  # an integer or a decision diagram: & and ^ work on both, and equal sets are ==

_BYTES_FOR_SETS = 1 << 28


class Universe(Protocol):
    """The inputs in question, all zeros among them."""

    @property
    def everywhere(self) -> InputSet: ...

    @property
    def origin(self) -> InputSet:
        """The set of just the input that is all zeros."""

    @property
    def variables(self) -> Sequence[InputSet]:
        """Where each bit of the input is 1."""

    @property
    def room(self) -> int:
        """How many sets may be kept at a time."""

    def member(self, inputs: InputSet) -> int:
        """One input of a set that is not empty."""

    def check_time(self) -> None:
        """Raise `TimeoutError` if the work on these sets has taken too long."""


@dataclass(frozen=True)
class Listed:
    """`size` inputs, of which the first is all zeros. Bit s of an integer stands for input s."""

    variables: Sequence[int]
    size: int
    origin: int = 1

    @classmethod
    def of(cls, points: Bits) -> "Listed":
        return cls([packed(row) for row in points], points.shape[1])

    @property
    def everywhere(self) -> int:
        return (1 << self.size) - 1

    @property
    def room(self) -> int:
        return 8 * _BYTES_FOR_SETS // self.size

    def member(self, inputs: int) -> int:
        first = inputs & -inputs
        return sum(1 << bit for bit, column in enumerate(self.variables) if column & first)

    def check_time(self) -> None:
        """An operation on lists takes a time that is known beforehand."""


class Diagrams:
    """Every input of so many bits, in decision diagrams that test the bits in `order`."""

    room = 1 << 20

    def __init__(self, order: Sequence[int], seconds: float) -> None:
        self._deadline = time.process_time() + seconds
        manager = diagrams.manager()
        manager.gc()
        manager.add_vars(max(0, len(order) - manager.num_vars()))
        self.order = order
        self.variables = [manager.var(level) for level in np.argsort(order).tolist()]
        self.everywhere = self.origin = manager.true()
        for level in reversed(range(len(order))):
            self.origin = manager.not_var(level) & self.origin

    def member(self, inputs: InputSet) -> int:
        cube = inputs.pick_cube()
        return sum(1 << bit for bit, value in zip(self.order, cube, strict=False) if value)

    def check_time(self) -> None:
        if time.process_time() > self._deadline:
            raise TimeoutError
