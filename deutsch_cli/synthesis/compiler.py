"""The compiler's front: from a function to its cheapest checked oracles."""

from dataclasses import replace

from qiskit import QuantumCircuit

from deutsch_cli.functions import Function, Kind
from deutsch_cli.progress import task
from deutsch_cli.synthesis.candidates import Candidate
from deutsch_cli.synthesis.drafts import USUAL_ANCILLAS, WIDEST_JOINT, Drafter, defect
from deutsch_cli.synthesis.oracle import Oracle, tightened, two_qubit_gates
from deutsch_cli.synthesis.search import BUDGET, Search
from deutsch_cli.verification.verify import find_mismatch

_SIMULABLE_QUBITS = 24
_CHECKING_WORK = 1 << 23


def default_ancillas(qubits: int, room: int = _SIMULABLE_QUBITS) -> int:
    """As many ancillas as keep a circuit of `qubits` within `room`, and no more than help."""
    return max(0, min(USUAL_ANCILLAS, room - qubits))


def compile_oracle(function: Function, kind: Kind, ancillas: int | None = None) -> Oracle:
    """The oracle with the fewest two-qubit gates found, where any two qubits can interact."""
    spare = default_ancillas(function.qubits(kind)) if ancillas is None else ancillas
    with task("Compiling") as update:
        drafter = Drafter(
            function.tabulated("The compiler"), kind, Search(update, BUDGET / len(function.outputs))
        )
        oracles = [draft.oracle for draft in drafter.drafts(spare)]
    tight = (replace(o, circuit=tightened(o.circuit)) if _is_small(o) else o for o in oracles)
    oracle = min(tight, key=lambda oracle: two_qubit_gates(oracle.circuit))
    confirm(oracle.circuit, function, kind)
    return oracle


def candidate_oracles(function: Function, kind: Kind, ancillas: int) -> list[Candidate]:
    """Several oracles of different shapes, any of which may be the cheapest on a device.

    The caller must `confirm` the one that it keeps, after whatever it does to it.
    """
    with task("Compiling") as update:
        drafter = Drafter(
            function.tabulated("The compiler"),
            kind,
            Search(update, BUDGET / len(function.outputs) / 2),
        )
        drafts = drafter.drafts(ancillas)
        if drafts[0].ancillas:
            drafts += drafter.drafts(0, refuse=False)[:1]
        drafts = [draft for draft in drafts if draft.cost <= 1.5 * drafts[0].cost + 2]
        drafts += drafter.tree_drafts(limit=2 * drafts[0].cost + 2)
    gates = [draft.gates for draft in drafts]
    return [Candidate.of(d) for number, d in enumerate(drafts) if d.gates not in gates[:number]]


def confirm(circuit: QuantumCircuit, function: Function, kind: Kind) -> None:
    """Simulate the very gates that leave the compiler: on every input, if work allows."""
    # Each further target that is between its Hadamards doubles the work for one input.
    doublings = min(len(function.outputs), max(1, WIDEST_JOINT - len(function.inputs))) - 1
    if mismatch := find_mismatch(circuit, function, kind, _CHECKING_WORK >> doublings):
        raise defect(function, f"at input {mismatch.input}, {mismatch.reason}")


def _is_small(oracle: Oracle) -> bool:
    """Rebuilt blocks leave qubits in superposition, which is cheap to check only on a few."""
    return bool(oracle.circuit.num_qubits <= 14 and 1 < two_qubit_gates(oracle.circuit) <= 200)
