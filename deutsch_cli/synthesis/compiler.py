"""The compiler's front: from a function to its cheapest checked oracles."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from qiskit import QuantumCircuit

from deutsch_cli.errors import DeutschError, InputError
from deutsch_cli.function import Bits, BooleanFunction, Kind
from deutsch_cli.progress import task
from deutsch_cli.synthesis.gates import Gate, simplified, two_qubit_count
from deutsch_cli.synthesis.networks.trees import tree_networks
from deutsch_cli.synthesis.oracle import Oracle, tightened, to_circuit, two_qubit_gates
from deutsch_cli.synthesis.plan import Plan, gates_of, nodes, rank, table_of
from deutsch_cli.synthesis.search import BUDGET, Search
from deutsch_cli.synthesis.simulate import MAX_QUBITS
from deutsch_cli.synthesis.tables import width_of
from deutsch_cli.synthesis.verify import find_mismatch

MAX_GATES = 300_000
_MOST_ANCILLAS = 8
_SIMULABLE_QUBITS = 24
_WIDEST_JOINT = 13
_RIVALS = 3
_CHECKING_WORK = 1 << 23


def default_ancillas(qubits: int, room: int = _SIMULABLE_QUBITS) -> int:
    """As many ancillas as keep a circuit of `qubits` within `room`, and no more than help."""
    return max(0, min(_MOST_ANCILLAS, room - qubits))


def compile_oracle(function: BooleanFunction, kind: Kind, ancillas: int | None = None) -> Oracle:
    """The oracle with the fewest two-qubit gates found, where any two qubits can interact."""
    with task("Compiling") as update:
        compiler = _Compiler(function, kind, Search(update, BUDGET / len(function.outputs)))
        oracles = [draft.oracle for draft in compiler.drafts(ancillas)]
    tight = (replace(o, circuit=tightened(o.circuit)) if _is_small(o) else o for o in oracles)
    oracle = min(tight, key=lambda oracle: two_qubit_gates(oracle.circuit))
    confirm(oracle.circuit, function, kind)
    return oracle


def candidate_oracles(function: BooleanFunction, kind: Kind, ancillas: int) -> list[Oracle]:
    """Several oracles of different shapes, any of which may be the cheapest on a device.

    The caller must `confirm` the one that it keeps, after whatever it does to it.
    """
    with task("Compiling") as update:
        compiler = _Compiler(function, kind, Search(update, BUDGET / len(function.outputs) / 2))
        drafts = compiler.drafts(ancillas)
        if drafts[0].ancillas:
            drafts += compiler.drafts(0, refuse=False)[:1]
        drafts = [draft for draft in drafts if draft.cost <= 1.5 * drafts[0].cost + 2]
        drafts += compiler.tree_drafts(limit=2 * drafts[0].cost + 2)
    return [draft.oracle for number, draft in enumerate(drafts) if draft not in drafts[:number]]


def confirm(circuit: QuantumCircuit, function: BooleanFunction, kind: Kind) -> None:
    """Simulate the very gates that leave the compiler: on every input, if work allows."""
    # Each further target that is between its Hadamards doubles the work for one input.
    doublings = min(len(function.outputs), max(1, _WIDEST_JOINT - len(function.inputs))) - 1
    if mismatch := find_mismatch(circuit, function, kind, _CHECKING_WORK >> doublings):
        raise _defect(function, f"at input {mismatch.input}, {mismatch.reason}")


@dataclass(frozen=True)
class _Piece:
    """A plan for some of the outputs, with the qubit for each of its variables."""

    table: Bits
    targets: Sequence[int]
    plan: Plan


@dataclass(frozen=True)
class _Draft:
    gates: list[Gate]
    qubits: int
    ancillas: int
    method: str = field(compare=False)

    @cached_property
    def cost(self) -> int:
        return two_qubit_count(self.gates)

    @property
    def oracle(self) -> Oracle:
        circuit = to_circuit(self.gates, self.qubits + self.ancillas)
        return Oracle(circuit, self.method, self.ancillas)


class _Compiler:
    def __init__(self, function: BooleanFunction, kind: Kind, search: Search) -> None:
        function.require_complete()
        if function.qubits(kind) + _MOST_ANCILLAS > MAX_QUBITS:
            raise InputError(
                f"{function.source}: an oracle of {function.qubits(kind):,} qubits is too wide to "
                "check, and so to build. Choose outputs with --column or --mask."
            )
        self.function, self.search = function, search
        self.inputs, self.qubits = len(function.inputs), function.qubits(kind)
        self.outputs = function.table[::-1] if kind == "xor" else function.bits[None]

    def drafts(self, ancillas: int | None, *, refuse: bool = True) -> list[_Draft]:
        """The best few circuits, the cheapest first."""
        spare = (
            default_ancillas(self.qubits)
            if ancillas is None
            else min(ancillas, MAX_QUBITS - self.qubits)
        )
        if len(self.outputs) == 1:
            options = [[piece] for piece in self._pieces(range(self.inputs, self.qubits), spare)]
        else:
            options = [[*self._for_several_outputs(spare)]]
        estimate = sum(piece.plan.cost for piece in options[0])
        if estimate > MAX_GATES and refuse:
            raise InputError(
                f"{self.function.source}: its oracle would need about {estimate:,} two-qubit "
                f"gates, past the limit of {MAX_GATES:,}. Run it on aer without --compile, "
                "which needs no gates, or allow more --ancillas if the function has structure."
            )
        drafts = [self._draft(pieces) for pieces in options if estimate <= MAX_GATES]
        return sorted(drafts, key=lambda draft: (draft.cost, draft.ancillas))

    def tree_drafts(self, limit: int) -> list[_Draft]:
        """The best two parity networks that were laid out for sparse connections from the start."""
        targets = range(self.inputs, self.qubits)
        if self.qubits > _WIDEST_JOINT:
            return []
        hadamards = [Gate("h", (target,)) for target in targets]
        return [
            _Draft(simplified([*hadamards, *gates, *hadamards]), self.qubits, 0, "parity-network")
            for gates in [*tree_networks(self._table(targets), limit)][-2:]
        ]

    def _for_several_outputs(self, spare: int) -> Iterator[_Piece]:
        """Outputs go together where the table allows it, if sharing their work is cheaper."""
        together = max(1, _WIDEST_JOINT - self.inputs)
        total = 0
        for first in range(self.inputs, self.qubits, together):
            targets = range(first, min(first + together, self.qubits))
            pieces = [self._pieces([target], spare)[0] for target in targets]
            if len(targets) > 1:
                joint = self._pieces(targets, spare)[:1]
                pieces = min(pieces, joint, key=lambda own: sum(p.plan.cost for p in own))
            yield from pieces
            if (total := total + sum(piece.plan.cost for piece in pieces)) > MAX_GATES:
                return

    def _pieces(self, targets: Sequence[int], spare: int) -> list[_Piece]:
        table = self._table(targets)
        plans = self.search.plans(table, spare)
        # Refining can change the order, most of all for a plan that is one whole network.
        whole = [plan for plan in plans[_RIVALS:] if _methods([plan]) == ["parity-network"]]
        margin = 1.35 * plans[0].cost + 1 if plans[0].cost < 600 else plans[0].cost
        rivals = [plan for plan in plans[:_RIVALS] + whole if plan.cost <= margin]
        return [
            _Piece(table, targets, p) for p in sorted(map(self.search.refine, rivals), key=rank)
        ]

    def _table(self, targets: Sequence[int]) -> Bits:
        """The table of y.f(x) for the outputs on `targets`, or of f(x) if there are none."""
        if not targets:
            return np.asarray(self.outputs[0])
        table = np.zeros((1, 1 << self.inputs), dtype=np.uint8)
        for target in targets:
            table = np.concatenate([table, table ^ self.outputs[target - self.inputs]])
        return table.ravel()

    def _draft(self, pieces: Sequence[_Piece]) -> _Draft:
        gates: list[Gate] = []
        ancillas = max(piece.plan.wires - width_of(piece.table) for piece in pieces)
        for piece in pieces:
            if not np.array_equal(table_of(piece.plan, width_of(piece.table)), piece.table):
                raise _defect(self.function, "its plan gives another table")
            wires = [
                *range(self.inputs),
                *piece.targets,
                *range(self.qubits, self.qubits + ancillas),
            ]
            hadamards = [Gate("h", (target,)) for target in piece.targets]
            gates += [*hadamards, *gates_of(piece.plan, wires), *hadamards]
        method = "+".join(_methods([piece.plan for piece in pieces])) or "linear"
        return _Draft(simplified(gates), self.qubits, ancillas, method)


def _methods(plans: Sequence[Plan]) -> list[str]:
    return [*{node.method: None for plan in plans for node in nodes(plan) if node.method}]


def _is_small(oracle: Oracle) -> bool:
    """Rebuilt blocks leave qubits in superposition, which is cheap to check only on a few."""
    return bool(oracle.circuit.num_qubits <= 14 and 1 < two_qubit_gates(oracle.circuit) <= 200)


def _defect(function: BooleanFunction, detail: str) -> DeutschError:
    return DeutschError(
        f"{function.source}: the compiled oracle failed its check ({detail}), so it was not used. "
        "This is a fault in deutsch: please report it with the file."
    )
