"""Counts for Qiskit's own oracle gates. Run as a module with pytket and qrisp installed, it
measures those too, and prints the counts to record for the unseen functions."""

from functools import partial

import numpy as np
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.circuit.library import BitFlipOracleGate, DiagonalGate, PhaseOracleGate


def optimised(circuit, **options):
    """Two-qubit gates after Qiskit's level 3."""
    options = options or {"basis_gates": ["cx", "u"]}
    options |= {"optimization_level": 3, "qubits_initially_zero": False, "seed_transpiler": 1}
    return transpile(circuit, **options).num_nonlocal_gates()


def circuit_of(gate, spare=0):
    circuit = QuantumCircuit(gate.num_qubits + spare)
    circuit.append(gate, range(gate.num_qubits))
    return circuit


def from_expression(gate, table):
    """The gate for the OR of the table's minterms."""
    names = [f"x{i}" for i in range(table.size.bit_length() - 1)]
    terms = (
        " & ".join("~" * (1 - (x >> i & 1)) + name for i, name in enumerate(names))
        for x in np.flatnonzero(table)
    )
    return circuit_of(gate(_balanced_or([*terms]), var_order=names))


def _balanced_or(terms):
    """Qiskit's parser recurses once for each operator in a chain."""
    half = len(terms) // 2
    return f"({_balanced_or(terms[:half])} | {_balanced_or(terms[half:])})" if half else terms[0]


def diagonal(table):
    return circuit_of(DiagonalGate((1.0 - 2 * table).tolist()))


QISKIT = {
    "PhaseOracleGate": partial(from_expression, PhaseOracleGate),
    "BitFlipOracleGate": partial(from_expression, BitFlipOracleGate),
    "DiagonalGate": diagonal,
}


def with_clean_ancillas(circuit):
    """A new circuit in which Qiskit knows the oracle's qubits to be in use, and 8 more to be 0."""
    wider = QuantumCircuit(circuit.num_qubits + 8)
    wider.h(range(circuit.num_qubits))
    wider.barrier(range(circuit.num_qubits))
    wider.compose(circuit, inplace=True)
    return transpile(wider, basis_gates=["cx", "u"], optimization_level=1)


def by_tket(table):
    from pytket import Circuit, OpType, passes
    from pytket.circuit import DiagonalBox
    from pytket.qasm import circuit_to_qasm_str

    inputs = table.size.bit_length() - 1
    for simplify in (passes.RemoveRedundancies(), passes.GreedyPauliSimp()):
        circuit = Circuit(inputs).add_gate(
            DiagonalBox(1.0 + 0j - 2 * table), [*range(inputs)][::-1]
        )
        for step in (passes.DecomposeBoxes(), simplify):
            step.apply(circuit)
        circuit.replace_implicit_wire_swaps()
        passes.AutoRebase({OpType.CX, OpType.U3}).apply(circuit)
        yield qasm2.loads(circuit_to_qasm_str(circuit))


def by_qrisp(table):
    from qrisp import QuantumVariable, TruthTable

    for method in ("gray", "pprm"):
        x, y = QuantumVariable(table.size.bit_length() - 1), QuantumVariable(1)
        TruthTable(["".join(map(str, table))]).q_synth(x, y, method=method)
        yield x.qs.transpile().to_qiskit()


def best_peers(table, target):
    """The fewest gates for the phase oracle, the XOR oracle, and the phase oracle routed.

    A XOR oracle counts as a phase oracle too. Nothing is checked, which can only favour a peer.
    """
    controlled = np.concatenate([0 * table, table])
    flip, sign = (QISKIT[name](table) for name in ("BitFlipOracleGate", "PhaseOracleGate"))
    xor = [
        flip,
        with_clean_ancillas(flip),
        diagonal(controlled),
        *by_tket(controlled),
        *by_qrisp(table),
    ]
    phase = [sign, with_clean_ancillas(sign), diagonal(table), *by_tket(table), *xor]
    counts = [*map(optimised, phase)]
    near = [
        circuit for circuit, count in zip(phase, counts, strict=True) if count <= 2 * min(counts)
    ]
    return min(counts), min(counts[-len(xor) :]), min(optimised(c, target=target) for c in near)


if __name__ == "__main__":
    import sys

    from qiskit_ibm_runtime.fake_provider import FakeKingston

    from tests.benchmarks.functions import STANDARD, UNSEEN

    for name in sys.argv[1:] or UNSEEN:
        print(name, best_peers((STANDARD | UNSEEN)[name][0], FakeKingston().target), flush=True)
