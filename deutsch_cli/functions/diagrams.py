"""Binary decision diagrams of a network's signals, from `oxidd`, within a budget of work.

Work is counted in the nodes of each gate's diagram, so no clock affects the result.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from deutsch_cli.functions.base import MAX_WIDE_INPUTS
from deutsch_cli.functions.orders import variable_orders
from deutsch_cli.functions.xag import Network, Schedule, Signal

if TYPE_CHECKING:
    from oxidd.bdd import BDDFunction, BDDManager

# More of any of these would decide more functions, and give up later on the rest.
_CAPACITY = 1 << 22  # nodes in memory
_LARGEST = 500_000  # nodes in one diagram
_ROUNDS = ((None, 100_000), (3, 1_500_000), (1, 16_000_000))  # so many orders get so much work
_WORK_FOR_A_GATE = 10  # is added in each round, so that sheer length stops no network


class Diagram(NamedTuple):
    """A signal's diagram, whose variable i is the input on qubit `order[i]`."""

    root: "BDDFunction"
    order: Sequence[int]


def diagrams_of(network: Network, signal: Signal, effort: float = 1) -> Iterator[Diagram]:
    """The signal's diagram under each order that needs about the least work; perhaps none.

    Every order gets a little work. If all fail, those that came farthest get more.
    """
    if effort <= network.notes.get(wasted := ("effort wasted", signal & ~1), 0):
        return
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
    network.notes[wasted] = effort


@cache
def manager() -> "BDDManager":
    """Diagrams without complement edges. With them, oxidd 0.13 caches the results for a function
    and for its negation in one place, so that a single operation can take exponential time."""
    from oxidd.bdd import BDDManager

    shared = BDDManager(_CAPACITY, _CAPACITY // 8, 1)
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
        levels = {qubit: level for level, qubit in enumerate(self.order)}
        self._work += _WORK_FOR_A_GATE * len(schedule.gates)
        true = _Metered(self, shared.false(), negated=True)
        values = schedule.run(lambda qubit: _Metered(self, shared.var(levels[qubit])), true)
        return [
            None if root is None else Diagram(~root if negated else root, self.order)
            for _, root, negated in values
        ]

    def gate(
        self, operation: str, left: "BDDFunction | None", right: "BDDFunction | None"
    ) -> "BDDFunction | None":
        """The result of the named method of `left`, if there is work and memory left for it."""
        if left is not None and right is not None and self._work > 0:
            with suppress(MemoryError):
                root: BDDFunction = getattr(left, operation)(right)
                self._work -= (size := root.node_count())
                if size <= _LARGEST and _has_room():
                    self.gates_done += 1
                    return root
            self._work = 0
            manager().gc()
        self.failed = True
        return None


def _has_room() -> bool:
    """Collect the garbage in good time. oxidd does so too late, on a thread of its own."""
    if manager().approx_num_inner_nodes() < _CAPACITY // 2:
        return True
    manager().gc()
    return manager().num_inner_nodes() < _CAPACITY // 3


class _Metered(NamedTuple):
    """A diagram whose gates are charged to an attempt, or `None` once that has failed."""

    attempt: Attempt
    root: "BDDFunction | None"
    negated: bool = False  # negating the diagram itself would copy it

    def __and__(self, other: "_Metered") -> "_Metered":
        left, right = (other, self) if other.negated else (self, other)
        operation = "nor" if right.negated else "imp_strict" if left.negated else "__and__"
        return _Metered(self.attempt, self.attempt.gate(operation, left.root, right.root))

    def __xor__(self, other: "_Metered") -> "_Metered":
        constant = other.root is not None and not other.root.satisfiable()
        root = self.root if constant else self.attempt.gate("__xor__", self.root, other.root)
        return _Metered(self.attempt, root, self.negated != other.negated)
