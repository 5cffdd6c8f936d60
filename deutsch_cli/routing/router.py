"""Fitting circuits to a device: candidates are ranked after routing, not before."""

from dataclasses import dataclass
from functools import cached_property

from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.transpiler import Target, TranspileLayout, TranspilerError, generate_preset_pass_manager

from deutsch_cli.errors import InputError
from deutsch_cli.functions import Function, Kind
from deutsch_cli.progress import task
from deutsch_cli.routing.layouts import set_layout
from deutsch_cli.routing.targets import (
    expected_fidelity,
    in_native_gates,
    occupied_qubits,
    used_qubits,
    with_one_coupling_gate,
)
from deutsch_cli.synthesis.compiler import candidate_oracles, confirm, default_ancillas
from deutsch_cli.synthesis.oracle import Oracle, two_qubit_gates

_SEEDS = 6
_GATES_FOR_ALL_SEEDS = 400
_WIDEST_CHECKED = 14


@dataclass(frozen=True)
class Routed:
    """A circuit in a device's own gates, on all of its qubits, with its layout."""

    circuit: QuantumCircuit
    fidelity: float

    @property
    def starts(self) -> list[int]:
        """Where each of the original qubits is at the start."""
        return list(self.circuit.layout.initial_index_layout(filter_ancillas=True))

    @property
    def ends(self) -> list[int]:
        return list(self.circuit.layout.final_index_layout())

    @cached_property
    def occupied(self) -> list[int]:
        return occupied_qubits(self.circuit)

    @property
    def rank(self) -> tuple[bool, int, float]:
        return self.fidelity == 0, two_qubit_gates(self.circuit), -self.fidelity


def route_oracle(
    function: Function, kind: Kind, target: Target, ancillas: int | None
) -> tuple[Oracle, Routed]:
    """The oracle that has the fewest two-qubit gates on this device, before and after routing."""
    needed = function.qubits(kind)
    if needed > target.num_qubits:
        fewer = "--kind phase, which needs no target, or " if kind == "xor" else ""
        raise InputError(
            f"{function.source}: its oracle needs {needed} qubits, and the device has "
            f"{target.num_qubits}. Use {fewer}a larger device."
        )
    spare = default_ancillas(needed) if ancillas is None else ancillas
    candidates = candidate_oracles(function, kind, min(spare, target.num_qubits - needed))
    with task("Routing", len(candidates)) as update:
        options = []
        for oracle in candidates:
            options.append((oracle, route(oracle.circuit, target, len(function.inputs))))
            update()
    oracle, routed = min(options, key=lambda option: option[1].rank)
    # In a device's gates most qubits are in superposition most of the time, which is cheap to
    # follow only for a few. A wider oracle is checked before Qiskit routes it.
    small = len(used_qubits(routed.circuit)) <= _WIDEST_CHECKED
    confirm(routed.circuit if small else oracle.circuit, function, kind)
    return oracle, routed


def route(circuit: QuantumCircuit, target: Target, measured: int) -> Routed:
    """The best of a few routings. The layout counts the readout error of the first qubits."""
    staged = circuit.copy()
    staged.add_register(bits := ClassicalRegister(measured))
    staged.barrier(label="end")
    staged.measure(range(measured), bits)
    gates = two_qubit_gates(circuit)
    seeds = max(1, min(_SEEDS, gates // 2, _SEEDS * _GATES_FOR_ALL_SEEDS // max(1, gates)))
    options, uniform = [], with_one_coupling_gate(target)
    for seed in range(seeds):
        manager = generate_preset_pass_manager(
            2, target=uniform, seed_transpiler=seed, qubits_initially_zero=False
        )
        try:
            result = manager.run(staged)
        except TranspilerError as error:
            raise InputError(
                f"The circuit does not fit the device ({error.message}). Use another device."
            ) from None
        native = result if uniform is target else in_native_gates(result, target)
        options.append(
            Routed(_without_readout(native, result.layout), expected_fidelity(native, target))
        )
        if two_qubit_gates(result) <= gates and options[-1].fidelity:
            break
    return min(options, key=lambda routed: routed.rank)


def _without_readout(circuit: QuantumCircuit, layout: TranspileLayout) -> QuantumCircuit:
    bare = QuantumCircuit(*circuit.qregs, name=circuit.name)
    for step in circuit.data:
        if step.name != "measure" and step.label != "end":
            bare._append(step)
    set_layout(bare, layout)
    return bare
