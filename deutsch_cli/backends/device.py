"""Loading a program onto a noisy device, real or simulated, with its controls."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from qiskit import QuantumCircuit
from qiskit.transpiler import Target

from deutsch_cli.algorithms.base import Program
from deutsch_cli.algorithms.circuits import Assembly, Frame
from deutsch_cli.backends.base import Load, Oracles, cost_of
from deutsch_cli.backends.base import require_buildable as require_buildable
from deutsch_cli.routing.layouts import set_layout
from deutsch_cli.routing.router import Routed, route
from deutsch_cli.routing.targets import expected_fidelity, in_native_gates
from deutsch_cli.settings import Settings


@dataclass(frozen=True)
class Device:
    """A device's name, and its gates with their calibration."""

    name: str
    target: Target

    def load(self, program: Program, settings: Settings, oracles: Oracles) -> Load:
        assembly, body = self._routed_body(program, settings.ancillas, oracles)
        frame = Frame.of(program)
        # A control starts where the body ends and undoes it first, so that it is read out on the
        # very qubits that the oracle's circuit is.
        echo = []
        if program.echo:
            echo = [in_native_gates(body.circuit.inverse(), self.target), body.circuit]
        circuits = [self._framed(frame, body.starts, [body.circuit], body)]
        circuits += [
            self._framed(frame.control(z), body.ends, echo, body) for z in program.controls
        ]
        cost = cost_of(circuits[0], len(body.occupied), assembly.oracle.method, assembly.ancillas)
        signal = min(expected_fidelity(circuit, self.target) for circuit in circuits)
        return Load(assembly, circuits, cost, program.controls, signal)

    def _routed_body(
        self, program: Program, ancillas: int | None, oracles: Oracles
    ) -> tuple[Assembly, Routed]:
        function, kind = program.query.function, program.query.kind
        oracle, routed = oracles.routed(function, kind, self.target, ancillas)
        if program.reflection is None and not program.measures_targets:
            return Assembly(program, oracle, None), routed
        spare = min(
            1 if ancillas is None else ancillas, self.target.num_qubits - function.qubits(kind)
        )
        assembly = Assembly.of(program, oracle, partial(oracles.gates, ancillas=spare))
        require_buildable(assembly)
        body = QuantumCircuit(assembly.qubits)
        assembly.add_rounds(body, program.rounds)
        return assembly, route(body, self.target, program.measured)

    def _framed(
        self, frame: Frame, starts: Sequence[int], blocks: Sequence[QuantumCircuit], body: Routed
    ) -> QuantumCircuit:
        before, after = (frame.blank(self.target.num_qubits) for _ in range(2))
        frame.prepare(before, starts)
        frame.measure(after, body.ends)
        circuit = in_native_gates(before, self.target)
        for block in [*blocks, in_native_gates(after, self.target)]:
            circuit.barrier(body.occupied)
            circuit.compose(block, inplace=True, copy=False)
        set_layout(circuit, body.circuit.layout if starts == body.starts else None)
        return circuit
