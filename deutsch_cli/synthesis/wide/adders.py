"""Adding up wires in a stream, with few gates, few ancillas or little entanglement.

Full adders take the fewest gates. But the wires that wait for them can spell one sum in many ways,
and a matrix-product state must tell all of those apart. So a long sum can instead go through half
adders, which have three ways for each weight, and then into a counter, which has one.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from deutsch_cli.synthesis.methods.counters import pair_added
from deutsch_cli.synthesis.single_target import SingleTargetGate, cx, toffoli
from deutsch_cli.synthesis.wide.programs import Program

METHOD = "counter"
_DEEPEST_IN_PLACE = 5  # bits; each further one would save a few ancillas, and double the gates
# Up to so many wires, carries of this weight go into a counter, if of any. A lighter one takes
# more gates, and keeps the bond dimension near 100, where a simulation takes seconds.
_COUNTED_FROM = ((32, None), (56, 8), (88, 4), (160, 2))
_CARRY = bytes(row & 1 if row < 4 else ~row >> 1 & 1 for row in range(8))  # see _full_adder


class Thrift(NamedTuple):
    """What to spare at the price of gates: ancillas for each wire, and entanglement."""

    ancillas: float = 0
    entanglement: bool = False


def summed(wires: Sequence[int], program: Program, thrift: Thrift) -> list[tuple[int, int]]:
    """Add steps after which these few weights and wires, the lightest first, have the same sum."""
    # A last odd wire stays out: a threshold needs only the carries from there on, and a
    # reduction gets those in place.
    added = len(wires) - len(wires) % 2 * (len(wires) > 3)
    count, depth = _in_place(added - 1, thrift.ancillas) if added > 3 else (0, 0)
    top = next((top for most, top in _COUNTED_FROM if len(wires) <= most), None)
    adder = _Adder(program, max(top, 2 << depth) if top and thrift.entanglement else None)
    adder.count_in_place(wires[:count], depth)
    for wire in wires[count:added]:
        adder.add(1, wire)
    return sorted([*adder.digits(), *((1, wire) for wire in wires[added:])], key=lambda d: d[0])


def _in_place(wires: int, saving: float) -> tuple[int, int]:
    """How many of an odd number of wires to count in place, and on how many ancillas.

    Adders take an ancilla for each wire, and a counter on d of them one more for 2^d wires.
    """
    if not saving:
        return 0, 0
    for depth in range(1, _DEEPEST_IN_PLACE + 1):
        if (count := int((saving * wires + depth) / (1 - 0.5**depth)) | 1) <= wires:
            break
    return min(count, wires), depth


class _Adder:
    """Keeps at most two wires of any weight waiting. Those of weight `top` go into a counter."""

    def __init__(self, program: Program, top: int | None) -> None:
        self._program, self._top = program, top
        self._waiting = defaultdict[int, list[int]](list)
        self._half_carries: dict[int, int] = {}  # by the weight that they will have
        self._counter, self._increments = list[int](), 0

    def digits(self) -> list[tuple[int, int]]:
        waiting = [(weight, wire) for weight, wires in self._waiting.items() for wire in wires]
        counted = [((self._top or 0) << place, wire) for place, wire in enumerate(self._counter)]
        return [*waiting, *self._half_carries.items(), *counted]

    def add(self, weight: int, wire: int) -> None:
        waiting = self._waiting[weight]
        if weight == self._top:
            self._increment(wire)
        elif self._top and weight > 1 and waiting:
            self._half_add(weight, waiting.pop(), wire)
        elif len(waiting) == 2:
            carry = self._program.ancilla()
            self._program.compute(METHOD, _full_adder(waiting[0], waiting[1], wire, carry))
            self._waiting[weight] = [wire]
            self.add(2 * weight, carry)
        else:
            waiting.append(wire)

    def count_in_place(self, wires: Sequence[int], depth: int) -> None:
        """Count pairs on `depth` ancillas. They overflow once at most in 2^depth pairs."""
        pairs = [*zip(wires[1::2], wires[2::2], strict=True)]
        upper = [self._program.ancilla() for _ in range(min(depth, len(pairs).bit_length()))]
        for first in range(0, len(pairs), 1 << depth):
            overflow = [self._program.ancilla()] if len(pairs) >> depth else []
            for number, (a, b) in enumerate(pairs[first : first + (1 << depth)], first + 1):
                bits = [*upper, *overflow][: number.bit_length()]
                self._program.compute(METHOD, pair_added(wires[0], a, b, bits))
            for wire in overflow:
                self.add(2 << depth, wire)
        for place, wire in enumerate([*wires[:1], *upper]):
            self.add(1 << place, wire)

    def _half_add(self, weight: int, total: int, wire: int) -> None:
        """Of two half adders in a row only one can carry, so they share an ancilla."""
        second = 2 * weight in self._half_carries
        carry = self._half_carries.pop(2 * weight) if second else self._program.ancilla()
        self._program.compute(METHOD, [toffoli((total, 1), (wire, 1), carry), cx(total, wire)])
        self._waiting[weight].append(wire)
        if second:
            self.add(2 * weight, carry)
        else:
            self._half_carries[2 * weight] = carry

    def _increment(self, wire: int) -> None:
        """A row of half adders. The counter moves onto their new wires, and so along the line."""
        self._increments += 1
        bits: list[int] = []
        for bit in self._counter:
            bits.append(wire)
            if len(bits) < self._increments.bit_length():
                wire = self._program.ancilla()
                self._program.compute(METHOD, [toffoli((bit, 1), (bits[-1], 1), wire)])
            self._program.compute(METHOD, [cx(bit, bits[-1])])
        self._counter = [*bits, wire][: self._increments.bit_length()]


def _full_adder(a: int, b: int, c: int, carry: int) -> list[SingleTargetGate]:
    """Six CXs that leave the sum on c. The carry is a where a = b, and else the sum negated."""
    return [cx(a, b), cx(b, c), SingleTargetGate(carry, (a, c, b), _CARRY)]
