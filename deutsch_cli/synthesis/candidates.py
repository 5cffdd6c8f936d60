"""A plan for a whole oracle, and the gates that it comes to."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from deutsch_cli.synthesis.gates import Gate, simplified, two_qubit_count
from deutsch_cli.synthesis.oracle import Oracle, to_circuit
from deutsch_cli.synthesis.plan import Plan, gates_of, nodes


@dataclass(frozen=True)
class Draft:
    """Hadamards on the `targets`, a plan that is known to be right, and the Hadamards again.

    Wire i of the plan is qubit i of the oracle. Its variables are the inputs and the targets.
    """

    plan: Plan
    qubits: int
    targets: Sequence[int]

    @property
    def ancillas(self) -> int:
        return max(0, self.plan.wires - self.qubits)

    @cached_property
    def gates(self) -> list[Gate]:
        hadamards = [Gate("h", (target,)) for target in self.targets]
        inner = gates_of(self.plan, range(self.qubits + self.ancillas))
        return simplified([*hadamards, *inner, *hadamards])

    @cached_property
    def cost(self) -> int:
        return two_qubit_count(self.gates)

    @property
    def method(self) -> str:
        methods = methods_of(self.plan)
        # y.f(x) is quadratic just when f is linear.
        linear = set(methods) <= ({"split", "quadratic"} if self.targets else set())
        return "linear" if linear else "+".join(methods)

    @property
    def oracle(self) -> Oracle:
        circuit = to_circuit(self.gates, self.qubits + self.ancillas)
        return Oracle(circuit, self.method, self.ancillas)


@dataclass(frozen=True, repr=False)
class Candidate(Oracle):
    """An oracle with its structure, from which a router can lay it out afresh."""

    draft: Draft = field(kw_only=True, compare=False)

    @classmethod
    def of(cls, draft: Draft) -> "Candidate":
        oracle = draft.oracle
        return cls(oracle.circuit, oracle.method, oracle.ancillas, draft=draft)


def methods_of(plan: Plan) -> list[str]:
    return [*{node.method: None for node in nodes(plan) if node.method}]
