"""Neighbouring wires that matter only through how many of them hold are added up in binary."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from deutsch_cli.synthesis.methods.counters import pair_added
from deutsch_cli.synthesis.single_target import SingleTargetGate, cx, made_positive
from deutsch_cli.synthesis.wide.layers import Column, Layers
from deutsch_cli.synthesis.wide.programs import Program

_METHOD = "counter"
_CARRY = bytes(row & 1 if row < 4 else ~row >> 1 & 1 for row in range(8))  # see _full_adder
_DEEPEST_COUNTER = 5  # bits; each further one would save a few ancillas, and double the gates
_LARGEST_CHART = 1 << 20  # a larger one would let more groups be counted, more slowly


class _Member(NamedTuple):
    """The wire counts where it has this value. If it is `xored`, f also has it as a term."""

    value: int
    xored: int


def ancillas_to_count(diagram: Layers) -> int:
    """About how many the full adders for all symmetric groups take; 0 if there is no group."""
    return sum(
        max(1, len(group) - 2 * len(group).bit_length() + 1) for _, group in _groups(diagram)
    )


def count_groups(diagram: Layers, program: Program, saving: float) -> None:
    """Put their sums in the place of all symmetric groups.

    To save that share of the ancillas, some wires are counted in place, with more gates.
    """
    for start, group in reversed(_groups(diagram)):
        _count(diagram, program, start, group, saving)


def _groups(diagram: Layers) -> list[tuple[int, list[_Member]]]:
    return [
        (start, group)
        for start, group in _symmetric_groups(diagram)
        if len(group) >= 3 and diagram.layers[start].states * len(group) ** 2 <= _LARGEST_CHART
    ]


def _symmetric_groups(diagram: Layers) -> Iterator[tuple[int, list[_Member]]]:
    start, group = 0, [_Member(1, 0)]
    for at in range(1, len(diagram)):
        chart, last = diagram.chart(at - 1, 2), group[-1]
        for opposite, (one, other) in enumerate((chart[1:3], chart[::3])):
            if (changes := {*map(int.__xor__, one, other)}) in ({0}, {1}):
                group.append(_Member(last.value ^ opposite, last.xored ^ changes.pop()))
                break
        else:
            yield start, group
            start, group = at, [_Member(1, 0)]
    yield start, group


def _count(
    diagram: Layers, program: Program, start: int, group: list[_Member], saving: float
) -> None:
    layers = diagram.layers[start : start + len(group)]
    if 2 * sum(member.xored for member in group) > len(group):
        group = [_Member(value, 1 - xored) for value, xored in group]
    columns: list[Column] = []
    for count in range(len(group) + 1):  # where just the first `count` members hold
        column, sign = layers[0].edges, 0
        for i, (layer, member) in enumerate(zip(layers, group, strict=True)):
            value = member.value ^ (i >= count)
            column, sign = layer.after(column, value), sign ^ value & member.xored
        columns.append(tuple(edge ^ sign for edge in column))
    for layer, member in zip(layers, group, strict=True):
        program.sign([layer.wire], bytes([0, member.xored]))
    literals = [(layer.wire, member.value) for layer, member in zip(layers, group, strict=True)]
    program.compute(_METHOD, made_positive(literals))
    digits = _Adder(program).summed([wire for wire, _ in literals], saving)
    counts = [0]
    for weight, _ in digits:
        counts += [count + weight for count in counts]
    # A count that cannot occur repeats the highest that can, which suits thresholds.
    chart = [columns[min(count, len(group))] for count in counts]
    diagram.rewrite(start, len(group), [wire for _, wire in digits], chart)


class _Adder:
    """Adds wires one by one, and never keeps more than two of any weight waiting."""

    def __init__(self, program: Program) -> None:
        self.program, self.waiting = program, defaultdict[int, list[int]](list)

    def summed(self, wires: Sequence[int], saving: float) -> list[tuple[int, int]]:
        """Weights and wires with the same sum, the lightest first."""
        # A last odd wire stays out: a threshold needs only the carries from there on, and a
        # reduction gets those in place.
        spared = len(wires) % 2 * (len(wires) > 3)
        added = wires[: len(wires) - spared]
        if saving and len(added) > 3:
            count, depth = _in_place(len(added) - 1, saving)
            self._count_in_place(added[:count], depth)
            added = added[count:]
        for wire in added:
            self._add(1, wire)
        self.waiting[1] += wires[len(wires) - spared :]
        return [(weight, wire) for weight in sorted(self.waiting) for wire in self.waiting[weight]]

    def _add(self, weight: int, wire: int) -> None:
        self.waiting[weight].append(wire)
        if len(self.waiting[weight]) == 3:
            (a, b, c), carry = self.waiting[weight], self.program.ancilla()
            self.program.compute(_METHOD, _full_adder(a, b, c, carry))
            self.waiting[weight] = [c]
            self._add(2 * weight, carry)

    def _count_in_place(self, wires: Sequence[int], depth: int) -> None:
        """Count pairs on `depth` ancillas. They overflow once at most in 2^depth pairs."""
        low, pairs = wires[0], [*zip(wires[1::2], wires[2::2], strict=True)]
        upper = [self.program.ancilla() for _ in range(min(depth, len(pairs).bit_length()))]
        for first in range(0, len(pairs), 1 << depth):
            overflow = [self.program.ancilla()] if len(pairs) >> depth else []
            for number, (a, b) in enumerate(pairs[first : first + (1 << depth)], first + 1):
                bits = [*upper, *overflow][: number.bit_length()]
                self.program.compute(_METHOD, pair_added(low, a, b, bits))
            for wire in overflow:
                self._add(2 << depth, wire)
        for place, wire in enumerate([low, *upper]):
            self._add(1 << place, wire)


def _in_place(wires: int, saving: float) -> tuple[int, int]:
    """How many of an odd number of wires to count in place, and on how many ancillas.

    A full adder takes an ancilla for each wire, and a counter on d of them one more for 2^d wires.
    """
    for depth in range(1, _DEEPEST_COUNTER + 1):
        if (count := int((saving * wires + depth) / (1 - 0.5**depth)) | 1) <= wires:
            break
    return min(count, wires), depth


def _full_adder(a: int, b: int, c: int, carry: int) -> list[SingleTargetGate]:
    """Six CXs that leave the sum on c. The carry is a where a = b, and else the sum negated."""
    return [cx(a, b), cx(b, c), SingleTargetGate(carry, (a, c, b), _CARRY)]
