"""Aer without noise."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit

from deutsch_cli.algorithms.base import Program
from deutsch_cli.algorithms.circuits import Assembly, Frame
from deutsch_cli.backends.aer import AMPLITUDE_BYTES, counts_in, require_memory, run_job
from deutsch_cli.backends.base import Load, Oracles, cost_of
from deutsch_cli.backends.direct import direct_oracle
from deutsch_cli.progress import task
from deutsch_cli.result import Cost
from deutsch_cli.settings import Settings

# A diagonal's entry is held once by Python and several times over by Aer.
_ENTRY_BYTES = 88
# How many amplitudes, times rounds, go into one job. A longer search carries its state along.
_AMPLITUDES_A_JOB = 1 << 23
_ROUNDS_A_JOB = 256


class IdealSimulator:
    def load(self, program: Program, settings: Settings, oracles: Oracles) -> Load:
        assembly = assemble(program, settings, oracles)
        if program.rounds <= _rounds_a_job(assembly):
            circuit = assembly.whole()
            return Load(assembly, [circuit], _cost(assembly, circuit), quick=True)
        # Each further round adds the same gates and depth, so the whole need not be built.
        one, two = (_cost(assembly, _with_rounds(assembly, n).whole()) for n in (1, 2))
        depth = one.depth + (two.depth - one.depth) * (program.rounds - 1)
        gates = one.two_qubit_gates and one.two_qubit_gates * program.rounds
        return Load(assembly, [], replace(one, depth=depth, two_qubit_gates=gates))

    def run(
        self, loads: Sequence[Load], shots: int, seed: int | None
    ) -> list[list[dict[str, int]]]:
        circuits = [
            load.circuits[0] if load.circuits else _last_leg(load.assembly) for load in loads
        ]
        results = run_job(circuits, shots, seed, method="statevector", enable_truncation=False)
        return [[counts_in(data, c.num_clbits)] for data, c in zip(results, circuits, strict=True)]


def assemble(program: Program, settings: Settings, oracles: Oracles) -> Assembly:
    """The program's oracles, compiled or direct, if there is the memory to simulate them."""
    function, kind = program.query.function, program.query.kind
    qubits = function.qubits(kind)
    entries = (
        0 if settings.compile else len(function.outputs) * function.size * (1 + (kind == "xor"))
    )
    require_memory(function.source, qubits, (AMPLITUDE_BYTES << qubits) + _ENTRY_BYTES * entries)
    if not settings.compile:
        return Assembly.of(program, direct_oracle(function, kind), direct_oracle)
    assembly = compiled(program, settings.ancillas, oracles)
    require_memory(function.source, assembly.qubits, AMPLITUDE_BYTES << assembly.qubits)
    return assembly


def compiled(program: Program, ancillas: int | None, oracles: Oracles) -> Assembly:
    build = partial(oracles.gates, ancillas=ancillas)
    return Assembly.of(program, build(program.query.function, program.query.kind), build)


def ideal_distribution(program: Program, oracles: Oracles) -> NDArray[np.float64]:
    """The exact chance of each outcome."""
    circuit = _last_leg(assemble(program, Settings(), oracles), measure=False)
    if Frame.of(program).hadamards:
        circuit.h(range(program.measured))
    circuit.save_probabilities(range(program.measured))
    return np.asarray(run_job([circuit], 1, 0, method="statevector")[0]["probabilities"])


def state_after(circuit: QuantumCircuit) -> NDArray[np.complex128]:
    """The amplitudes at the end of a circuit that has no measurement."""
    circuit.save_statevector()
    data = run_job([circuit], 1, 0, method="statevector", enable_truncation=False)[0]
    circuit.data.pop()
    return np.asarray(data["statevector"])


def _last_leg(assembly: Assembly, *, measure: bool = True) -> QuantumCircuit:
    """Simulate all but the last few rounds, and return a circuit that goes on from there."""
    frame, qubits = Frame.of(assembly.program), range(assembly.qubits)
    rounds, stride = assembly.program.rounds, _rounds_a_job(assembly)
    circuit = frame.blank(assembly.qubits)
    frame.prepare(circuit, qubits)
    with task("Running the rounds", rounds) as update:
        while rounds > stride:
            assembly.add_rounds(circuit, stride)
            state = state_after(circuit)
            circuit.clear()  # a new circuit would leave the old state to the cycle collector
            circuit.set_statevector(state / np.linalg.norm(state))
            rounds -= stride
            update(stride)
    assembly.add_rounds(circuit, rounds)
    if measure:
        frame.measure(circuit, qubits)
    return circuit


def _rounds_a_job(assembly: Assembly) -> int:
    return max(1, min(_ROUNDS_A_JOB, _AMPLITUDES_A_JOB >> assembly.qubits))


def _with_rounds(assembly: Assembly, rounds: int) -> Assembly:
    return replace(assembly, program=replace(assembly.program, rounds=rounds))


def _cost(assembly: Assembly, circuit: QuantumCircuit) -> Cost:
    method = assembly.oracle.method
    oracles = filter(None, [assembly.oracle, assembly.reflection])
    if assembly.program.rounds and any(oracle.method.startswith("aer-") for oracle in oracles):
        return Cost(assembly.qubits, circuit.depth(), None, method)
    return cost_of(circuit, assembly.qubits, method, assembly.ancillas)
