"""Networks of AND and XOR gates whose wires may be negated: XOR-AND graphs, or XAGs.

A signal is twice a node's number, plus 1 if it is negated, so `signal ^ 1` is NOT. Node 0 is the
constant 0, node i + 1 is the input on qubit i, and the gates follow, each after its operands.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol, Self, TypeVar

Signal = int
FALSE, TRUE = 0, 1


class Node(NamedTuple):
    operator: Literal["&", "^"]
    left: Signal
    right: Signal


class Algebra(Protocol):
    """What a network can be evaluated on: bits, whole tables in integers, decision diagrams."""

    def __and__(self, other: Self, /) -> Self: ...
    def __xor__(self, other: Self, /) -> Self: ...


Value = TypeVar("Value", bound=Algebra)


@dataclass(frozen=True)
class Network:
    """Gates over `width` inputs. Which of its signals are outputs is for its user to say."""

    width: int
    gates: tuple[Node, ...]

    def gate(self, signal: Signal) -> Node | None:
        """The gate that drives a signal; `None` for an input or a constant."""
        number = (signal >> 1) - self.width - 1
        return self.gates[number] if number >= 0 else None

    def cone(self, signals: Iterable[Signal]) -> list[int]:
        """The nodes that the signals depend on, themselves included, in order."""
        found, waiting = set[int](), [*signals]
        while waiting:
            if (signal := waiting.pop()) >> 1 not in found:
                found.add(signal >> 1)
                waiting += gate[1:] if (gate := self.gate(signal)) else ()
        return sorted(found)

    def evaluate(
        self, signals: Sequence[Signal], input_value: Callable[[int], Value], true: Value
    ) -> list[Value]:
        """The signals' values. A value is dropped after its last use, as it may be large."""
        cone, kept = self.cone(signals), {signal >> 1 for signal in signals}
        last_use = {s >> 1: node for node in cone if (g := self.gate(2 * node)) for s in g[1:]}
        values: dict[int, Value] = {}

        def value(signal: Signal) -> Value:
            return values[signal >> 1] ^ true if signal & 1 else values[signal >> 1]

        for node in cone:
            if not (gate := self.gate(2 * node)):
                values[node] = input_value(node - 1) if node else true ^ true
                continue
            left, right = value(gate.left), value(gate.right)
            values[node] = left & right if gate.operator == "&" else left ^ right
            for operand in {gate.left >> 1, gate.right >> 1} - kept:
                if last_use[operand] == node:
                    del values[operand]
        return [value(signal) for signal in signals]


class Builder:
    """A growing network, in which constants are folded and no gate is made twice."""

    def __init__(self, width: int) -> None:
        self.width = width
        self._signals: dict[Node, Signal] = {}

    def __len__(self) -> int:
        return len(self._signals)

    def network(self) -> Network:
        return Network(self.width, tuple(self._signals))

    def input(self, qubit: int) -> Signal:
        return 2 * (qubit + 1)

    def and_(self, first: Signal, second: Signal) -> Signal:
        left, right = sorted((first, second))
        if left == FALSE or left == right ^ 1:
            return FALSE
        return right if left in (TRUE, right) else self._add(Node("&", left, right))

    def xor(self, first: Signal, second: Signal) -> Signal:
        (left, right), negated = sorted((first & ~1, second & ~1)), (first ^ second) & 1
        if left == right:
            return negated
        return (right if left == FALSE else self._add(Node("^", left, right))) ^ negated

    def or_(self, first: Signal, second: Signal) -> Signal:
        return self.and_(first ^ 1, second ^ 1) ^ 1

    def all(self, signals: Iterable[Signal]) -> Signal:
        return _balanced(self.and_, [*signals] or [TRUE])

    def any(self, signals: Iterable[Signal]) -> Signal:
        return self.all(signal ^ 1 for signal in signals) ^ 1

    def parity(self, signals: Iterable[Signal]) -> Signal:
        return _balanced(self.xor, [*signals] or [FALSE])

    @classmethod
    def extending(cls, network: Network) -> "Builder":
        """A builder in which the signals of `network` keep their meaning."""
        builder = cls(network.width)
        for gate in network.gates:
            builder._add(gate)
        return builder

    def _add(self, gate: Node) -> Signal:
        return self._signals.setdefault(gate, 2 * (self.width + 1 + len(self._signals)))


def _balanced(combine: Callable[[Signal, Signal], Signal], signals: list[Signal]) -> Signal:
    while len(signals) > 1:
        signals = [*map(combine, signals[::2], signals[1::2]), *signals[len(signals) & ~1 :]]
    return signals[0]
