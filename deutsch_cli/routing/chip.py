"""The part of a device that works, as a graph of qubits with their calibration."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import log1p
from typing import Any, NamedTuple

import rustworkx as rx
from qiskit.transpiler import Target

from deutsch_cli.routing.targets import BROKEN, error_of

_COUPLING_GATES = ("cz", "ecr", "cx")
_PULSES = ("sx", "x", "u2", "u3")  # the one-qubit gates that take time, and so can fail


class Coupler(NamedTuple):
    """The best gate that the device has on a pair of qubits, and the way round that it goes."""

    loss: float
    seconds: float
    gate: str
    qubits: tuple[int, int]


@dataclass(frozen=True, eq=False)
class Chip:
    """Dead qubits and couplers are left out, so nothing that is built on a chip can use one.

    A loss is -log(1 - error), so that losses add up. Where a gate is as good both ways round,
    `couplers[a][b]` goes from a to b, since turning a CX round takes four Hadamards.
    """

    target: Target
    couplers: Mapping[int, Mapping[int, Coupler]]
    readout_loss: Mapping[int, float]
    pulse_loss: Mapping[int, float]

    @classmethod
    def of(cls, target: Target) -> "Chip":
        readout, pulses = _worst_errors(target, ["measure"]), _worst_errors(target, _PULSES)
        live = [q for q in range(target.num_qubits) if max(readout[q], pulses[q]) < BROKEN]
        couplers: dict[int, dict[int, Coupler]] = {qubit: {} for qubit in live}
        uses = [(each, turned) for each in _live_couplers(target) for turned in (False, True)]
        for coupler, turned in sorted(uses, key=lambda use: (use[0].loss, use[1], use[0])):
            a, b = reversed(coupler.qubits) if turned else coupler.qubits
            if a in couplers and b in couplers:
                couplers[a].setdefault(b, coupler)
        losses = ({q: -log1p(-errors[q]) for q in live} for errors in (readout, pulses))
        return cls(target, couplers, *losses)

    @property
    def qubits(self) -> list[int]:
        return [*self.couplers]

    @cached_property
    def graph(self) -> "rx.PyGraph[None, None]":
        """Node i is the device's qubit i. A dead one has no edges."""
        graph = rx.PyGraph[None, None]()
        graph.add_nodes_from([None] * self.target.num_qubits)
        graph.add_edges_from_no_data([(a, b) for a, b in self.pairs if a < b])
        return graph

    @property
    def pairs(self) -> list[tuple[int, int]]:
        """The coupled pairs, each both ways round."""
        return [(a, b) for a, row in self.couplers.items() for b in sorted(row)]

    @cached_property
    def mainland(self) -> list[int]:
        """The largest set of qubits that can all reach each other."""
        parts = (sorted(part & {*self.couplers}) for part in rx.connected_components(self.graph))
        return max(parts, key=len)

    def decay_rate(self, qubit: int) -> float:
        """The loss for each second that the qubit spends in a superposition."""
        known = self.target.qubit_properties
        coherence = getattr(known[qubit], "t2", None) if known else None
        return 0.5 / coherence if coherence else 0.0

    def best_qubits(self, count: int, taken: Iterable[int] = ()) -> list[int]:
        """The best for qubits that are only prepared and read, and so need no coupler."""
        free = sorted({*self.couplers} - {*taken})
        return sorted(free, key=lambda q: self.readout_loss[q] + 2 * self.pulse_loss[q])[:count]


def _worst_errors(target: Target, names: Iterable[str]) -> list[float]:
    errors = [0.0] * target.num_qubits
    for name in names:
        for (qubit,), known in _instructions(target, name):
            errors[qubit] = max(errors[qubit], error_of(known))
    return errors


def _live_couplers(target: Target) -> Iterable[Coupler]:
    for name in _COUPLING_GATES:
        for (a, b), known in _instructions(target, name):
            if (error := error_of(known)) < BROKEN:
                yield Coupler(-log1p(-error), getattr(known, "duration", 0) or 0.0, name, (a, b))


def _instructions(target: Target, name: str) -> list[tuple[tuple[int, ...], Any]]:
    return [each for each in target[name].items() if each[0]] if name in target else []
