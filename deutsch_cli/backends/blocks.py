"""A circuit as small unitaries, whatever gates it was written in."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from qiskit.quantum_info import Operator

from deutsch_cli.verification.gates import Amplitudes, Controlled

NOT = np.array([[0, 1], [1, 0]], dtype=complex)
_WIDEST = 3  # a Toffoli gate in one piece; each wire more makes a block four times the work


class Block(NamedTuple):
    """A unitary whose first wire is the least significant, as in Qiskit."""

    wires: tuple[int, ...]
    matrix: Amplitudes


def blocks_of(gates: Iterable[Controlled], qubits: int) -> Iterator[Block]:
    """Each gate as a block. Many controls are first ANDed into scratch wires, from `qubits` on.

    A scratch wire always serves the same control, so that the two can lie side by side.
    """
    scratch: dict[int, int] = {}
    first_use: dict[int, int] = {}
    clock = count()
    for controls, target, matrix in gates:
        for wire in controls:
            first_use.setdefault(wire, next(clock))
        ladder, waiting = [], sorted(controls, key=first_use.__getitem__)
        while len(waiting) >= _WIDEST:
            product = scratch.setdefault(waiting[1], qubits + len(scratch))
            ladder.append(_controlled(waiting[:2], product, NOT))
            waiting[:2] = [product]
        yield from [*ladder, _controlled(waiting, target, matrix), *reversed(ladder)]


def _controlled(controls: Sequence[int], target: int, matrix: Amplitudes) -> Block:
    whole = np.eye(2 << len(controls), dtype=complex)
    whole[-2:, -2:] = matrix
    return Block((target, *controls), whole)


def fused(blocks: Iterable[Block]) -> list[Block]:
    """The same unitary, with neighbours on a few wires multiplied together."""
    growing: dict[int, Block] = {}  # by wire, the last block on it, while more may be added
    done = []
    for block in blocks:
        earlier = {id(growing[wire]): growing[wire] for wire in block.wires if wire in growing}
        wires, parts = block.wires, []
        for part in sorted(earlier.values(), key=lambda part: len({*part.wires} - {*block.wires})):
            for wire in part.wires:
                del growing[wire]
            if len(joint := tuple(dict.fromkeys(wires + part.wires))) <= _WIDEST:
                wires = joint
                parts.append(part)
            else:
                done.append(part)
        matrix = on_wires(block, wires)
        for part in parts:
            matrix = matrix @ on_wires(part, wires)
        growing |= dict.fromkeys(wires, Block(wires, matrix))
    return done + list({id(block): block for block in growing.values()}.values())


def on_wires(block: Block, wires: Sequence[int]) -> Amplitudes:
    """The block's matrix as one on `wires`, which include its own."""
    entries, present = _spread(tuple(map(wires.index, block.wires)), len(wires))
    return np.asarray(block.matrix.take(entries) * present)


@lru_cache
def _spread(places: tuple[int, ...], width: int) -> tuple[NDArray[np.int64], NDArray[np.bool_]]:
    """Which entry of a small matrix each entry of the wider one is, and whether it is any."""
    side = 1 << len(places)
    numbered = Operator(np.arange(1, side * side + 1).reshape(side, side))
    numbers = Operator(np.eye(1 << width)).compose(numbered, list(places)).data.real.astype(int)
    return numbers - 1, numbers > 0
