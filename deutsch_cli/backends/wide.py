"""Circuits that are too wide for a state vector, simulated exactly and without noise."""

from functools import partial

from qiskit import QuantumCircuit

from deutsch_cli.algorithms.circuits import Assembly, Frame
from deutsch_cli.backends import mps
from deutsch_cli.backends.base import require_buildable
from deutsch_cli.backends.blocks import blocks_of
from deutsch_cli.backends.budget import Budget
from deutsch_cli.backends.child import stoppably
from deutsch_cli.backends.shots import Counts
from deutsch_cli.backends.stabiliser import all_clifford, stabiliser_counts
from deutsch_cli.verification.gates import controlled_gates


def wide_counts(assembly: Assembly, shots: int, seed: int | None, budget: Budget) -> Counts:
    """On the stabiliser method if every gate is Clifford, and otherwise a matrix-product state."""
    require_buildable(assembly)
    measured = assembly.program.measured
    blocks = [*blocks_of(controlled_gates(_unmeasured(assembly)), assembly.qubits)]
    qubits = max(assembly.qubits, *(1 + max(block.wires) for block in blocks))
    if (gates := all_clifford(blocks)) is not None:
        work = partial(stabiliser_counts, gates, qubits, measured, shots, seed)
        return stoppably(work)
    state, places = stoppably(
        partial(mps.final_state, blocks, qubits), "a matrix-product state", budget
    )
    return mps.sample(state, places[:measured], shots, seed)


def _unmeasured(assembly: Assembly) -> QuantumCircuit:
    frame, circuit = Frame.of(assembly.program), QuantumCircuit(assembly.qubits)
    frame.prepare(circuit, range(assembly.qubits))
    assembly.add_rounds(circuit, assembly.program.rounds)
    if frame.hadamards:
        circuit.h(range(frame.measured))
    return circuit
