"""Routing any circuit by Qiskit's transpiler, which chooses a layout and inserts swaps."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import expm1

import numpy as np
from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.circuit import Measure, Parameter
from qiskit.circuit.library import CZGate, RZGate, SXGate, XGate
from qiskit.quantum_info import Clifford
from qiskit.transpiler import InstructionProperties, Target, TranspilerError
from qiskit.transpiler import generate_preset_pass_manager as preset
from qiskit.transpiler.passes import ConsolidateBlocks

from deutsch_cli.routing.chip import Chip
from deutsch_cli.routing.routed import Routed
from deutsch_cli.routing.targets import is_clifford
from deutsch_cli.synthesis.oracle import translated, two_qubit_gates

# Each seed is another try at a layout. Past this many gates, there are fewer tries in proportion.
_SEEDS = 6
_GATES_FOR_ALL_SEEDS = 400


def with_swaps(
    circuit: QuantumCircuit, chip: Chip, measured: int, most_qubits: int
) -> Routed | None:
    """The best of a few routings that touch at most `most_qubits`; `None` if none fits the chip.

    The layout counts the readout error of the first `measured` qubits.
    """
    region = chip.mainland if circuit.num_qubits <= len(chip.mainland) else chip.qubits
    options = [*_routings(circuit, chip, measured, region)]
    fitting = [routed for routed in options if len(routed.occupied) <= most_qubits]
    if options and not fitting:
        best = min(options, key=lambda routed: routed.rank)
        region = _patch(chip, best.occupied, most_qubits)
        fitting = [*_routings(circuit, chip, measured, region)]
    return min(fitting, key=lambda routed: routed.rank, default=None)


def _routings(
    circuit: QuantumCircuit, chip: Chip, measured: int, region: Sequence[int]
) -> Iterator[Routed]:
    staged = circuit.copy()
    staged.add_register(bits := ClassicalRegister(measured))
    staged.barrier(label="end")
    staged.measure(range(measured), bits)
    gates, target, clifford = two_qubit_gates(circuit), _target(chip, region), is_clifford(circuit)
    seeds = max(1, min(_SEEDS, gates // 2, _SEEDS * _GATES_FOR_ALL_SEEDS // max(1, gates)))
    for seed in range(seeds):
        manager = preset(2, target=target, seed_transpiler=seed, qubits_initially_zero=False)
        if clifford:  # these stages rebuild gates with any angles
            manager.translation = manager.optimization = manager.scheduling = None
        try:
            result = manager.run(staged)
        except TranspilerError:
            return
        bare = QuantumCircuit(*result.qregs)
        for step in result.data:
            if step.name != "measure" and step.label != "end":
                bare._append(step)
        whole = QuantumCircuit(chip.target.num_qubits, name=circuit.name)
        whole.compose(_in_clifford_gates(bare) if clifford else bare, region, inplace=True)
        starts = [region[q] for q in result.layout.initial_index_layout(filter_ancillas=True)]
        ends = [region[q] for q in result.layout.final_index_layout()]
        yield (routed := Routed.of(whole, chip, starts, ends, measured))
        if routed.gates <= gates:
            return


def _target(chip: Chip, region: Sequence[int]) -> Target:
    """The `region` alone, numbered from 0, with a CZ on every coupler whatever its own gate is."""

    def calibration(loss: float) -> InstructionProperties:
        return InstructionProperties(error=-expm1(-loss))

    index = {qubit: number for number, qubit in enumerate(region)}
    target = Target(num_qubits=len(region))
    for gate, losses in (
        (RZGate(Parameter("angle")), dict.fromkeys(region, 0.0)),
        (SXGate(), chip.pulse_loss),
        (XGate(), chip.pulse_loss),
        (Measure(), chip.readout_loss),
    ):
        target.add_instruction(gate, {(index[q],): calibration(losses[q]) for q in region})
    pairs = [(a, b) for a, b in chip.pairs if a in index and b in index]
    target.add_instruction(
        CZGate(), {(index[a], index[b]): calibration(chip.couplers[a][b].loss) for a, b in pairs}
    )
    return target


def _patch(chip: Chip, around: Sequence[int], size: int) -> list[int]:
    """A connected set of `size` qubits, as far as possible among those `around`."""
    patch = [max(around, key=lambda q: sum(other in around for other in chip.couplers[q]))]
    while len(patch) < size:
        border = [q for own in patch for q in chip.couplers[own] if q not in patch]
        border = border or [q for q in chip.qubits if q not in patch]
        patch.append(max(border, key=lambda q: q in around))
    return sorted(patch)


def _in_clifford_gates(circuit: QuantumCircuit) -> QuantumCircuit:
    """Each run of gates on two qubits in the fewest CXs, which merges a swap with its neighbour."""
    result = circuit.copy_empty_like()
    for step in ConsolidateBlocks(force_consolidate=True)(circuit).data:
        if step.name == "unitary":
            result.compose(_synthesised(step.matrix.round(9).tobytes()), step.qubits, inplace=True)
        else:
            result._append(step)
    return result


@lru_cache(maxsize=1 << 12)
def _synthesised(entries: bytes) -> QuantumCircuit:
    matrix = np.frombuffer(entries, dtype=complex)
    clifford = Clifford.from_matrix(matrix.reshape(round(matrix.size**0.5), -1))
    return translated(clifford.to_circuit(), ["cx", "h", "s", "sdg", "x", "y", "z"])
