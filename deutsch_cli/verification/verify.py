"""Is a circuit the oracle of a function, with every relative phase and every ancilla right?"""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf

from qiskit import QuantumCircuit

from deutsch_cli.functions import BooleanFunction, Function, Kind
from deutsch_cli.functions.network import NetworkFunction
from deutsch_cli.verification.gates import UncheckableError, controlled_gates
from deutsch_cli.verification.probe import probe
from deutsch_cli.verification.proof import SAMPLES, Claim, prove, try_every_input, try_samples
from deutsch_cli.verification.reasons import Mismatch, diagnose
from deutsch_cli.verification.wires import Wires

__all__ = ["Mismatch", "Verification", "find_mismatch", "verify"]

# In a device's gates most qubits are in superposition most of the time, which a state vector can
# afford only for so many.
_FEW_QUBITS = 14
_DEVICE_GATES = {"sx", "u", "u2", "u3", "ecr", "rx", "ry", "r"}
_INPUTS_A_STEP = 256  # how many inputs a set follows for the work of one in a state vector
_PROOF_SECONDS, _QUICK_PROOF_SECONDS = 10, 1  # of processor time, for each order


@dataclass(frozen=True)
class Verification:
    """`sampled` is how many inputs were tried, if a wide circuit could not be proved on all."""

    mismatch: Mismatch | None
    sampled: int | None = None


def verify(
    circuit: QuantumCircuit,
    function: Function,
    kind: Kind,
    work: float = inf,
    wires: Wires | None = None,
) -> Verification:
    """Compare on every input, or on as many as `work` allows, counted in inputs times steps.

    By default the qubits are in the project's order, through the layout if the circuit is routed.
    Raises `UncheckableError` if no simulator can follow the circuit.
    """
    wires = wires or Wires.of(circuit, function.qubits(kind))
    function, sampled = function.explicit() or function, None
    if isinstance(function, BooleanFunction):
        state = _against_table(circuit, wires, function, kind, work)
    else:
        state, sampled = _against_network(circuit, wires, function, work)
    mismatch = None if state is None else diagnose(circuit, wires, function, state)
    return Verification(mismatch, sampled)


def find_mismatch(
    circuit: QuantumCircuit, function: Function, kind: Kind, work: float = inf
) -> Mismatch | None:
    return verify(circuit, function, kind, work).mismatch


def _against_table(
    circuit: QuantumCircuit, wires: Wires, function: BooleanFunction, kind: Kind, work: float
) -> int | None:
    """Try the simulator that suits the circuit, and then the other."""

    def as_vector() -> int | None:
        return probe(circuit, wires, function, kind, work)

    def as_sets() -> int | None:
        claim = Claim(controlled_gates(circuit), wires, len(function.inputs))
        affordable = function.size * len(claim.gates) <= _INPUTS_A_STEP * work
        return (try_every_input if affordable else try_samples)(claim, function)

    simulators: list[Callable[[], int | None]] = [as_vector, as_sets]
    if _DEVICE_GATES & {*circuit.count_ops()}:
        used = {qubit for step in circuit.data if step.name != "barrier" for qubit in step.qubits}
        simulators = simulators if len(used) <= _FEW_QUBITS else simulators[::-1]
    try:
        return simulators[0]()
    except UncheckableError:
        return simulators[1]()


def _against_network(
    circuit: QuantumCircuit, wires: Wires, function: Function, work: float
) -> tuple[int | None, int | None]:
    """Samples find most faults at once, and decision diagrams then rule out the rest."""
    claim = Claim(controlled_gates(circuit), wires, len(function.inputs))
    if (state := try_samples(claim, function)) is not None:
        return state, None
    if isinstance(function, NetworkFunction):
        seconds = _PROOF_SECONDS if work == inf else _QUICK_PROOF_SECONDS
        try:
            return prove(claim, function, seconds), None
        except UncheckableError:
            pass
    return None, SAMPLES
