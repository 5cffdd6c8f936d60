"""An oracle or a whole algorithm as gates, for any qubits or for one device."""

from dataclasses import dataclass

from qiskit import QuantumCircuit

from deutsch_cli.backends.base import cost_of
from deutsch_cli.backends.device import Device, require_buildable
from deutsch_cli.backends.ideal import compiled
from deutsch_cli.functions import Function
from deutsch_cli.pipeline.experiment import program_for
from deutsch_cli.pipeline.oracles import BEST_ORACLES
from deutsch_cli.result import Cost
from deutsch_cli.routing.router import route_oracle
from deutsch_cli.settings import Settings
from deutsch_cli.synthesis.compiler import compile_oracle


@dataclass(frozen=True)
class Built:
    """A circuit for the oracle of `function`. With a `device`, it is on that device's qubits."""

    function: Function
    circuit: QuantumCircuit
    cost: Cost
    device: str | None


def build(function: Function, settings: Settings, device: Device | None) -> Built:
    """The oracle alone."""
    function = function.masked(settings.mask)
    kind = settings.kind_for(function)
    if device is None:
        oracle = compile_oracle(function, kind, settings.ancillas)
        circuit, qubits = oracle.circuit, oracle.circuit.num_qubits
    else:
        oracle, routed = route_oracle(function, kind, device.target, settings.ancillas)
        circuit, qubits = routed.circuit, len(routed.occupied)
    cost = cost_of(circuit, qubits, oracle.method, oracle.ancillas)
    return Built(function, circuit, cost, device.name if device else None)


def build_whole(function: Function, settings: Settings, device: Device | None) -> Built:
    """The whole algorithm, with its measurements."""
    program = program_for(function, settings)
    if device:
        load = device.load(program, settings, BEST_ORACLES)
        return Built(program.query.function, load.circuits[0], load.cost, device.name)
    assembly = compiled(program, settings.ancillas, BEST_ORACLES)
    require_buildable(assembly)
    circuit = assembly.whole()
    cost = cost_of(circuit, assembly.qubits, assembly.oracle.method, assembly.ancillas)
    return Built(program.query.function, circuit, cost, None)


def device_for(
    settings: Settings, qubits: int, account: str | None, instance: str | None
) -> Device | None:
    """The device that the settings name; `None` for Aer, on which any two qubits can interact."""
    if settings.on_ibm:
        from deutsch_cli.pipeline.remote import open_device

        _, backend = open_device(settings.backend, account, instance, qubits)
        return Device(backend.name, backend.target)
    if settings.backend.startswith("fake_"):
        from deutsch_cli.backends.snapshots import snapshot

        return Device(settings.backend, snapshot(settings.backend).target)
    return None
