"""Binary decision diagrams of a network's signals, from `oxidd`, within a budget of work.

Work is counted in the nodes of each gate's diagram, so no clock affects the result.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from deutsch_cli.functions.base import MAX_WIDE_INPUTS
from deutsch_cli.functions.orders import variable_orders
from deutsch_cli.functions.xag import Network, Schedule, Signal

if TYPE_CHECKING:
    from oxidd.bcdd import BCDDFunction, BCDDManager

# More of any of these would decide more functions, and give up later on the rest.
_CAPACITY = 1 << 22  # nodes in memory
_LARGEST = 400_000  # nodes in one diagram
_ROUNDS = ((None, 100_000), (3, 1_500_000), (1, 16_000_000))  # so many orders get so much work
_WORK_FOR_A_GATE = 10  # is added in each round, so that sheer length stops no network


class Diagram(NamedTuple):
    """A signal's diagram, whose variable i is the input on qubit `order[i]`."""

    root: "BCDDFunction"
    order: Sequence[int]


def diagrams_of(network: Network, signal: Signal, effort: float = 1) -> Iterator[Diagram]:
    """The signal's diagram under each order that needs about the least work; perhaps none.

    Every order gets a little work. If all fail, those that came farthest get more.
    """
    schedule = Schedule(network, [signal])
    orders: Iterable[Sequence[int]] = variable_orders(network, [signal])
    for count, work in _ROUNDS:
        attempts = []
        for order in islice(orders, count):
            attempts.append(attempt := Attempt(order, effort * work))
            yield from filter(None, attempt.diagrams(schedule))
        if not all(attempt.failed for attempt in attempts):
            return
        orders = [attempt.order for attempt in sorted(attempts, key=lambda a: -a.gates_done)]


@cache
def manager() -> "BCDDManager":
    from oxidd.bcdd import BCDDManager

    shared = BCDDManager(_CAPACITY, _CAPACITY // 8, 1)
    shared.add_vars(MAX_WIDE_INPUTS)
    return shared


class Attempt:
    """One try at building diagrams, under one order and with so much work."""

    def __init__(self, order: Sequence[int], work: float) -> None:
        self.order, self._work = order, work
        self.gates_done, self.failed = 0, False

    def diagrams(self, schedule: Schedule) -> list[Diagram | None]:
        """The diagram of each of the schedule's signals; `None` where it is past the budget."""
        shared = manager()
        shared.add_vars(max(0, len(self.order) - shared.num_vars()))
        levels = {qubit: level for level, qubit in enumerate(self.order)}
        self._work += _WORK_FOR_A_GATE * len(schedule.gates)
        self.true = _Metered(shared.true(), self)
        values = schedule.run(lambda qubit: _Metered(shared.var(levels[qubit]), self), self.true)
        if self.failed:
            shared.gc()
        return [None if v.root is None else Diagram(v.root, self.order) for v in values]

    def gate(self, left: "_Metered", operator: str, right: "_Metered") -> "_Metered":
        if left.root is not None and right.root is not None and self._work > 0:
            with suppress(MemoryError):
                root = left.root & right.root if operator == "&" else left.root ^ right.root
                self._work -= (size := root.node_count())
                if size <= _LARGEST:
                    self.gates_done += not self.failed
                    return _Metered(root, self)
            self._work = 0
        self.failed = True
        return _Metered(None, self)


@dataclass(slots=True)
class _Metered:
    """A diagram whose operations are charged to an attempt, or `None` once that has failed."""

    root: "BCDDFunction | None"
    attempt: Attempt

    def __and__(self, other: "_Metered") -> "_Metered":
        return self.attempt.gate(self, "&", other)

    def __xor__(self, other: "_Metered") -> "_Metered":
        if other is self.attempt.true and self.root is not None:
            return _Metered(~self.root, self.attempt)
        return self.attempt.gate(self, "^", other)
