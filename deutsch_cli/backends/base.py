"""The interface of a backend."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from qiskit import QuantumCircuit

from deutsch_cli.algorithms.base import Program
from deutsch_cli.algorithms.circuits import Assembly
from deutsch_cli.result import Cost
from deutsch_cli.settings import Settings


@dataclass(frozen=True)
class Load:
    """A program, ready to run: its own circuit first, then one for each of `controls`.

    `signal` is the share of the noisiest circuit's shots that the calibration expects to be right.
    """

    assembly: Assembly
    circuits: Sequence[QuantumCircuit]
    cost: Cost
    controls: tuple[str, ...] = ()
    signal: float = 1.0


class Backend(Protocol):
    def load(self, program: Program, settings: Settings) -> Load:
        """Build the program's circuits, or refuse it if they cannot run here."""


class Simulator(Backend, Protocol):
    def run(
        self, loads: Sequence[Load], shots: int, seed: int | None
    ) -> list[list[dict[str, int]]]:
        """The counts of each circuit of each load."""


def cost_of(circuit: QuantumCircuit, qubits: int, method: str, ancillas: int) -> Cost:
    """Barriers are not counted."""
    widths = [len(step.qubits) for step in circuit.data if step.name != "barrier"]
    gates = None if max(widths, default=0) > 2 else widths.count(2)
    return Cost(qubits, circuit.depth(), gates, method, ancillas)
