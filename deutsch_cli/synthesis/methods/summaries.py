"""The cheapest ways to sum up two or three wires in fewer: ANDs, majorities, full adders, ..."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations, permutations, product

import numpy as np
from numpy.typing import NDArray

from deutsch_cli.functions import Bits
from deutsch_cli.synthesis.single_target import SingleTargetGate, cost_of, cx
from deutsch_cli.synthesis.tables import Integers, parity_table, rows_of

_DEAREST = 8


@dataclass(frozen=True)
class Summary:
    """After `flips`, the `kept` wires hold the summary. Wire `size` is an ancilla."""

    size: int
    flips: tuple[SingleTargetGate, ...]
    kept: tuple[int, ...]

    @property
    def uses_ancilla(self) -> bool:
        return self.size in self.kept

    @cached_property
    def price(self) -> float:
        """The cost for each wire saved. Of two that cost the same, the one in place is better."""
        return (cost_of(self.flips) + self.uses_ancilla / 8) / (self.size - len(self.kept))

    def values(self) -> list[Bits]:
        """What each wire holds afterwards, for each setting of the group."""
        values = [parity_table(1 << i, self.size) for i in range(self.size + 1)]
        for flip in self.flips:
            flip.apply(values)
        return values

    def labels(self) -> NDArray[np.int32]:
        """The summary of each setting."""
        values = self.values()
        return rows_of([values[wire] for wire in self.kept])


@cache
def library(size: int) -> tuple[list[Summary], Integers]:
    """Summaries by cost for each wire saved, and the pairs of settings that each one confuses.

    Bit 2^size a + b of a mask stands for the settings a and b.
    """
    everything = (1 << (1 << size)) - 1
    best: dict[tuple[bool, frozenset[int]], tuple[int, Summary]] = {}
    for cost, flips, tables, kept in _circuits(size):
        held = frozenset(min(tables[wire], tables[wire] ^ everything) for wire in kept)
        key = (size in kept, held)
        if key not in best or cost < best[key][0]:
            best[key] = (cost, Summary(size, flips, kept))
    found = {}
    for (_, held), (_, summary) in best.items():
        labels = [tuple(table >> x & 1 for table in held) for x in range(1 << size)]
        touched = {wire for flip in summary.flips for wire in (flip.target, *flip.controls)}
        if len(set(labels)) == 1 << len(summary.kept) and touched >= set(range(size)):
            confused = sum(1 << i for i, (a, b) in enumerate(product(labels, labels)) if a == b)
            found[summary] = confused
    summaries = sorted(found, key=lambda summary: summary.price)
    return summaries, np.array([found[summary] for summary in summaries], dtype=np.uint64)


def _circuits(
    size: int,
) -> Iterator[tuple[int, tuple[SingleTargetGate, ...], list[int], tuple[int, ...]]]:
    """Up to two CXs, one other flip, and perhaps a last CX; with the table of each wire."""
    links = [cx(a, b) for a, b in permutations(range(size), 2)]
    start = [sum(1 << x for x in range(1 << size) if x >> i & 1) for i in range(size)]
    middles = [(flip, flip.cost) for flip in _nonlinear_flips(size) if flip.cost < _DEAREST]
    seen = set()
    for prefix in (flips for count in range(3) for flips in product(links, repeat=count)):
        tables = [*start, 0]
        for flip in prefix:
            tables = _after(tables, flip)
        if frozenset(tables) in seen:
            continue
        seen.add(frozenset(tables))
        for count in range(1, size):
            yield from ((len(prefix), prefix, tables, k) for k in combinations(range(size), count))
        for middle, cost in middles:
            flips, after = (*prefix, middle), _after(tables, middle)
            cost += cost_of(prefix)
            yield cost, flips, after, (middle.target,)
            for wire in (w for w in range(size) if w != middle.target and size > 2):
                yield cost, flips, after, (wire, middle.target)
                for last in (link for link in links if link.target == wire):
                    yield cost + 1, (*flips, last), _after(after, last), (wire, middle.target)


def _nonlinear_flips(size: int) -> Iterator[SingleTargetGate]:
    for target in range(size + 1):
        others = [wire for wire in range(size) if wire != target]
        for controls in (c for count in (2, 3) for c in combinations(others, count)):
            for rest in product((0, 1), repeat=(1 << len(controls)) - 1):
                table = bytes((0, *rest))
                if len(controls) == 3 or sum(table) % 2:
                    yield SingleTargetGate(target, controls, table)


def _after(tables: list[int], flip: SingleTargetGate) -> list[int]:
    """The tables of the wires, each as an integer, after a flip."""
    change = _change(flip.table, tuple(tables[wire] for wire in flip.controls))
    return [table ^ change * (wire == flip.target) for wire, table in enumerate(tables)]


def _change(table: bytes, controls: tuple[int, ...]) -> int:
    if len(controls) == 1:
        return (controls[0] & -table[1]) | (~controls[0] & -table[0])
    half, top = len(table) // 2, controls[-1]
    low, high = _change(table[:half], controls[:-1]), _change(table[half:], controls[:-1])
    return (low & ~top) | (high & top)
