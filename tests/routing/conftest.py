import pytest
from qiskit.circuit import Measure, Parameter
from qiskit.circuit.library import CXGate, CZGate, ECRGate, RZGate, SXGate, XGate
from qiskit.transpiler import InstructionProperties, Target

from deutsch_cli.backends.snapshots import snapshot

GATES = {"cz": CZGate(), "cx": CXGate(), "ecr": ECRGate()}


@pytest.fixture(scope="session")
def kingston():
    return snapshot("fake_kingston").target


@pytest.fixture(scope="session")
def device():
    """Makes a target from its edges, which take the `gates` in turn and go one way only.

    `errors` has other errors than the usual, for an edge or for the readout of a qubit.
    """

    def make(edges, gates=("cz",), errors=None):
        def known(key, usual):
            return InstructionProperties(1e-7, (errors or {}).get(key, usual))

        edges = [tuple(edge) for edge in edges]
        qubits = range(1 + max(map(max, edges)))
        target = Target(num_qubits=len(qubits))
        for gate in (RZGate(Parameter("angle")), SXGate(), XGate()):
            target.add_instruction(gate, {(q,): known(None, 1e-4) for q in qubits})
        target.add_instruction(Measure(), {(q,): known(q, 0.01) for q in qubits})
        for number, name in enumerate(gates):
            own = edges[number :: len(gates)]
            target.add_instruction(GATES[name], {edge: known(edge, 0.005) for edge in own})
        return target

    return make
