"""Fitting circuits to a device: candidates are ranked after routing, not before."""

from dataclasses import dataclass
from math import exp, log1p

from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.transpiler import Target, TranspilerError, generate_preset_pass_manager

from deutsch_cli.errors import InputError
from deutsch_cli.function import BooleanFunction, Kind
from deutsch_cli.progress import task
from deutsch_cli.synthesis.compiler import candidate_oracles, confirm, default_ancillas
from deutsch_cli.synthesis.oracle import Oracle, two_qubit_gates

_SEEDS = 6
_GATES_FOR_ALL_SEEDS = 400
_WIDEST_CHECKED = 14
_BROKEN = 0.5  # calibration reports an error of 1 for a gate that does not work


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

    @property
    def rank(self) -> tuple[bool, int, float]:
        return self.fidelity == 0, two_qubit_gates(self.circuit), -self.fidelity


def route_oracle(
    function: BooleanFunction, kind: Kind, target: Target, ancillas: int | None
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
    options = []
    for seed in range(seeds):
        manager = generate_preset_pass_manager(
            2, target=target, seed_transpiler=seed, qubits_initially_zero=False
        )
        try:
            result = manager.run(staged)
        except TranspilerError as error:
            raise InputError(
                f"The circuit does not fit the device ({error.message}). Use another device."
            ) from None
        options.append(Routed(_without_readout(result), expected_fidelity(result, target)))
        if two_qubit_gates(result) <= gates and options[-1].fidelity:
            break
    return min(options, key=lambda routed: routed.rank)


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


def _without_readout(circuit: QuantumCircuit) -> QuantumCircuit:
    bare = QuantumCircuit(*circuit.qregs, name=circuit.name)
    for step in circuit.data:
        if step.name != "measure" and step.label != "end":
            bare._append(step)
    bare._layout = circuit.layout  # there is no public way to carry a layout over
    return bare
