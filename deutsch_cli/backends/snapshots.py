"""The device snapshots that qiskit-ibm-runtime ships, simulated here with their noise."""

import json
import warnings
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from qiskit import QuantumCircuit
from qiskit.providers import BackendV2, Options
from qiskit.transpiler import Target
from qiskit_aer.noise import NoiseModel

from deutsch_cli.algorithms.base import Program
from deutsch_cli.backends.base import Load, Oracles
from deutsch_cli.backends.budget import AMPLITUDE_BYTES, require_memory
from deutsch_cli.backends.device import Device
from deutsch_cli.backends.noisy import method_for, noisy_counts
from deutsch_cli.backends.seeds import hashed
from deutsch_cli.errors import InputError
from deutsch_cli.routing.targets import used_qubits
from deutsch_cli.settings import Settings
from deutsch_cli.synthesis.compiler import default_ancillas

# Noise is simulated shot by shot, so each further qubit costs far more than it does without.
_QUICK_QUBITS = 12


@cache
def snapshot_classes() -> dict[str, Any]:
    """The class of each snapshot, by its name."""
    from qiskit_ibm_runtime import fake_provider

    members = vars(fake_provider).values()
    named = {
        getattr(each, "backend_name", None): each for each in members if isinstance(each, type)
    }
    return {name: named[name] for name in sorted(filter(None, named)) if name.startswith("fake_")}


def snapshot_sizes() -> dict[str, int]:
    """The qubits of each snapshot, from its file: building every one would take many seconds."""
    files = {name: Path(c.dirname, c.conf_filename) for name, c in snapshot_classes().items()}
    return {name: json.loads(file.read_bytes())["n_qubits"] for name, file in files.items()}


def snapshot(name: str) -> Any:
    if name not in snapshot_classes():
        from difflib import get_close_matches

        near = "".join(
            f" Did you mean {n}?" for n in get_close_matches(name, snapshot_classes(), 1, 0.8)
        )
        raise InputError(f"There is no snapshot {name}.{near} `deutsch backends` lists them.")
    with warnings.catch_warnings(action="ignore"):
        return snapshot_classes()[name]()


class SnapshotSimulator:
    def __init__(self, name: str) -> None:
        self.device = Device(name, snapshot(name).target)

    def load(self, program: Program, settings: Settings, oracles: Oracles) -> Load:
        function = program.query.function
        if settings.ancillas is None:
            spare = default_ancillas(function.qubits(program.query.kind), _QUICK_QUBITS)
            settings = replace(settings, ancillas=max(1, spare))
        load = self.device.load(program, settings, oracles)
        if method_for(load.circuits[0], load.cost.qubits, settings.shots) == "statevector":
            require_memory(2 * AMPLITUDE_BYTES << load.cost.qubits, function.source)
        return load

    def run(
        self, loads: Sequence[Load], shots: int, seed: int | None
    ) -> list[list[dict[str, int]]]:
        return [self._run(load, shots, hashed(seed, number)) for number, load in enumerate(loads)]

    def _run(self, load: Load, shots: int, seed: int | None) -> list[dict[str, int]]:
        used = sorted({qubit for circuit in load.circuits for qubit in used_qubits(circuit)})
        circuits = [narrowed(circuit, used) for circuit in load.circuits]
        names = {name for circuit in circuits for name in circuit.count_ops()}
        with warnings.catch_warnings(action="ignore"):
            noise = NoiseModel.from_backend(_Patch(self.device.target, used, names))
        return noisy_counts(circuits, noise, shots, seed)


def narrowed(circuit: QuantumCircuit, used: Sequence[int]) -> QuantumCircuit:
    """The circuit on the `used` qubits alone, without its barriers."""
    narrow = QuantumCircuit(len(used))
    for register in circuit.cregs:
        narrow.add_register(register)
    places = {circuit.qubits[qubit]: own for qubit, own in zip(used, narrow.qubits, strict=True)}
    for step in circuit.data:
        if step.name != "barrier":
            narrow._append(step.replace(qubits=[places[qubit] for qubit in step.qubits]))
    return narrow


class _Patch(BackendV2):  # type: ignore[misc]
    """Some qubits and gates of a device, so that a noise model is built for those alone."""

    max_circuits = None

    def __init__(self, whole: Target, used: Sequence[int], names: set[str]) -> None:
        super().__init__()
        known = whole.qubit_properties
        self._target = Target(
            num_qubits=len(used), dt=whole.dt, qubit_properties=known and [known[q] for q in used]
        )
        place = {qubit: own for own, qubit in enumerate(used)}
        for name in sorted(names):
            inside = {
                tuple(place[qubit] for qubit in qubits): properties
                for qubits, properties in whole[name].items()
                if qubits and place.keys() >= set(qubits)
            }
            if inside:
                self._target.add_instruction(whole.operation_from_name(name), inside)

    @property
    def target(self) -> Target:
        return self._target

    @classmethod
    def _default_options(cls) -> Options:
        return Options()

    def run(self, run_input: Any, **options: Any) -> Any:
        raise NotImplementedError("a patch only describes qubits")
