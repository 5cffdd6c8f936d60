"""Where a circuit's qubits are on a device."""

from qiskit import QuantumCircuit
from qiskit.transpiler import TranspileLayout


def set_layout(circuit: QuantumCircuit, layout: TranspileLayout | None) -> None:
    """Qiskit has no public way to give a circuit its layout."""
    circuit._layout = layout
