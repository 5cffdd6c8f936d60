"""A narrow diagram as a chain of small steps, each of which updates the state on a few wires."""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations, count, product
from typing import NamedTuple

from deutsch_cli.synthesis.single_target import SingleTargetGate, cx, toffoli
from deutsch_cli.synthesis.wide.layers import Layers
from deutsch_cli.synthesis.wide.programs import Program

WIDEST_CHAIN = 16  # states; the gates for a step double with each further wire
# More of either would find cheaper steps, more slowly.
_WIDEST_SEARCH = 3  # wires
_CIRCUITS_TRIED = 6000
_ANCILLA_PRICE = 2.5  # in two-qubit gates

States = tuple[tuple[int, int], ...]  # each setting of some wires that can occur, and its state


class _Update(NamedTuple):
    """After `compute`, the `kept` wires tell the state. Wires past those given are ancillas."""

    compute: Sequence[SingleTargetGate]
    kept: Sequence[int]


def follow(diagram: Layers, program: Program) -> None:
    """Add the steps for the whole diagram to the program."""
    wires, edges = list[int](), {0: diagram.negated}  # the edge for each code on the wires
    for layer in diagram.layers:
        reached = {
            code | value << len(wires): layer.branches[value][edge]
            for value, (code, edge) in product((0, 1), edges.items())
        }
        wires.append(layer.wire)
        numbers, size = dict[int, int](), len(wires)
        states = [(s, numbers.setdefault(reached[s] >> 1, len(numbers))) for s in sorted(reached)]
        update = _update(size, (*states,))
        edges, signs = {}, bytearray(1 << size)
        for setting, _ in states:
            code = _bits(_after(update.compute, setting), update.kept)
            signs[setting] = edges.setdefault(code, reached[setting]) ^ reached[setting]
        program.sign(wires, bytes(signs))
        wires += [program.ancilla() for _ in {g.target for g in update.compute if g.target >= size}]
        program.compute("chain", (gate.on(wires) for gate in update.compute))
        wires = [wires[i] for i in update.kept]
    program.steps.insert(0, program.site.sign([], bytes([edges[0]])))


@cache
def _update(size: int, states: States) -> _Update:
    width = max(state for _, state in states).bit_length()
    return (size <= _WIDEST_SEARCH and _searched(size, states, width)) or _encoded(
        size, states, width
    )


def _searched(size: int, states: States, width: int) -> _Update | None:
    """The cheapest circuit of CXs and Toffolis, with one ancilla, by Dijkstra's algorithm."""
    start, order = tuple(setting for setting, _ in states), count()
    moves = [(gate, [_after([gate], s) for s in range(2 << size)]) for gate in _moves(size)]
    waiting, seen = [(0.0, next(order), start, list[SingleTargetGate]())], set()
    pairs = [(i, j) for i, j in combinations(range(len(states)), 2) if states[i][1] != states[j][1]]
    choices = [(kept, sum(1 << i for i in kept)) for kept in combinations(range(size + 1), width)]
    while waiting and len(seen) < _CIRCUITS_TRIED:
        price, _, settings, compute = heapq.heappop(waiting)
        if settings in seen:
            continue
        seen.add(settings)
        for kept, mask in choices:
            if all((settings[i] ^ settings[j]) & mask for i, j in pairs):
                return _Update(compute, kept)
        clean = all(gate.target < size for gate in compute)
        for gate, mapping in moves:
            if (following := tuple(map(mapping.__getitem__, settings))) not in seen:
                more = gate.cost + _ANCILLA_PRICE * (clean and gate.target == size)
                heapq.heappush(waiting, (price + more, next(order), following, [*compute, gate]))
    return None


def _moves(size: int) -> Iterator[SingleTargetGate]:
    for target in range(size + 1):
        others = [wire for wire in range(size) if wire != target]
        yield from (cx(control, target) for control in others)
        for (a, b), (u, v) in product(combinations(others, 2), product((1, 0), repeat=2)):
            yield toffoli((a, u), (b, v), target)


def _encoded(size: int, states: States, width: int) -> _Update:
    """Keep as many wires as help to tell the state, and compute the rest of its code afresh."""
    for kept in (c for n in range(width, -1, -1) for c in combinations(range(size), n)):
        alike: defaultdict[int, dict[int, int]] = defaultdict(dict)
        codes = {}
        for setting, state in states:
            numbers = alike[_bits(setting, kept)]
            codes[setting] = numbers.setdefault(state, len(numbers))
        if len(kept) + (more := max(codes.values()).bit_length()) <= width:
            break
    tables = [bytes(codes.get(s, 0) >> bit & 1 for s in range(1 << size)) for bit in range(more)]
    compute = [SingleTargetGate(size + i, (*range(size),), table) for i, table in enumerate(tables)]
    return _Update(compute, [*kept, *range(size, size + more)])


def _after(compute: Sequence[SingleTargetGate], setting: int) -> int:
    for gate in compute:
        setting ^= gate.table[_bits(setting, gate.controls)] << gate.target
    return setting


def _bits(setting: int, wires: Sequence[int]) -> int:
    return sum((setting >> wire & 1) << i for i, wire in enumerate(wires))
