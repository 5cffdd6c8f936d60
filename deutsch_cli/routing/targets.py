"""What a device's target says about a circuit, and putting a circuit into its gates."""

from math import exp, log1p

from qiskit import QuantumCircuit
from qiskit.circuit.equivalence_library import SessionEquivalenceLibrary
from qiskit.circuit.library import CXGate
from qiskit.transpiler import PassManager, Target
from qiskit.transpiler.passes import BasisTranslator, Optimize1qGatesDecomposition

_BROKEN = 0.5  # calibration reports an error of 1 for a gate that does not work


def in_native_gates(circuit: QuantumCircuit, target: Target) -> QuantumCircuit:
    """A circuit that already keeps to the device's couplings, in the device's own gates."""
    translate = BasisTranslator(SessionEquivalenceLibrary, None, target=target)
    return PassManager([translate, Optimize1qGatesDecomposition(target=target)]).run(circuit)


def with_one_coupling_gate(target: Target) -> Target:
    """The target; or if it has CX on some pairs and ECR on others, which Qiskit fails to route
    for, a copy with CX on them all."""
    if not ("cx" in target and "ecr" in target):
        return target
    uniform = Target(num_qubits=target.num_qubits, qubit_properties=target.qubit_properties)
    uniform.add_instruction(CXGate(), {**target["ecr"], **target["cx"]})
    for name in sorted(target.operation_names):
        if (operation := target.operation_from_name(name)).num_qubits == 1:
            uniform.add_instruction(operation, dict(target[name]))
    return uniform


def expected_fidelity(circuit: QuantumCircuit, target: Target) -> float:
    """The chance, by the device's calibration, that no gate and no readout goes wrong."""
    index, total = {qubit: i for i, qubit in enumerate(circuit.qubits)}, 0.0
    for step in circuit.data:
        if step.name in target:
            known = target[step.name].get(tuple(index[qubit] for qubit in step.qubits))
            if (error := getattr(known, "error", None) or 0.0) >= _BROKEN:
                return 0.0
            total += log1p(-error)
    return max(exp(total), 1e-300)


def used_qubits(circuit: QuantumCircuit) -> list[int]:
    used = {qubit for step in circuit.data if step.name != "barrier" for qubit in step.qubits}
    return sorted(circuit.find_bit(qubit).index for qubit in used)


def occupied_qubits(circuit: QuantumCircuit) -> list[int]:
    """Those that a routed circuit uses, and those of the original that merely rest."""
    return sorted(
        {*used_qubits(circuit), *circuit.layout.initial_index_layout(filter_ancillas=True)}
    )
