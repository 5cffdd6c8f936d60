"""Fitting oracles to a device: candidates are ranked after routing, not before."""

from collections.abc import Iterator
from dataclasses import replace

from qiskit import QuantumCircuit
from qiskit.transpiler import Target

from deutsch_cli.errors import InputError
from deutsch_cli.functions import Function, Kind
from deutsch_cli.progress import task
from deutsch_cli.routing.chip import Chip
from deutsch_cli.routing.parities import exactly_affine, placed_parity
from deutsch_cli.routing.routed import Routed
from deutsch_cli.routing.swaps import with_swaps
from deutsch_cli.synthesis.compiler import candidate_oracles, confirm, default_ancillas
from deutsch_cli.synthesis.oracle import Oracle

__all__ = ["Routed", "route", "route_blindly", "route_oracle"]

Option = tuple[Oracle, Routed]


def route_oracle(
    function: Function, kind: Kind, target: Target, ancillas: int | None, room: int | None = None
) -> Option:
    """The checked oracle that has the fewest two-qubit gates on this device, before and after
    routing. It touches at most `ancillas` qubits besides its inputs and targets, and where that
    can be done, at most `room` in all."""
    chip, needed = _chip_for(function, kind, target), function.qubits(kind)
    spare = len(chip.qubits) - needed
    allowed = spare if ancillas is None else min(ancillas, spare)
    roomy = allowed if room is None else max(0, min(allowed, room - needed))
    options = [*_options(function, kind, chip, roomy)]
    best = min(options, key=lambda option: option[1].rank, default=None)
    oracle, routed = _confirmed(best, function, kind, chip)
    return oracle, replace(routed, cramped=False)


def route_blindly(function: Function, kind: Kind, target: Target) -> Option:
    """The checked oracle of s.x ^ c, in a layout that is the same whatever s and c are."""
    chip = _chip_for(function, kind, target)
    if (affine := exactly_affine(function)) is None:
        raise InputError(f"{function.source}: only a parity has a layout for every secret.")
    placed = placed_parity(affine, len(function.inputs), kind, chip, blind=True)
    return _confirmed(placed and placed.finished(chip, len(function.inputs)), function, kind, chip)


def route(circuit: QuantumCircuit, target: Target, measured: int) -> Routed:
    """Any circuit, unchecked. The layout counts the readout error of the first qubits."""
    chip = Chip.of(target)
    if (routed := with_swaps(circuit, chip, measured, target.num_qubits)) is None:
        raise _too_few("The circuit", circuit.num_qubits, chip)
    return routed


def _options(function: Function, kind: Kind, chip: Chip, ancillas: int) -> Iterator[Option]:
    inputs, needed = len(function.inputs), function.qubits(kind)
    if own := function.own_oracle(kind):
        oracles = [own]
    elif affine := exactly_affine(function):
        if placed := placed_parity(affine, inputs, kind, chip):
            yield placed.finished(chip, inputs)
        return
    else:
        oracles = [*candidate_oracles(function, kind, min(ancillas, default_ancillas(needed)))]
    with task("Routing", len(oracles)) as update:
        for oracle in oracles:
            most = max(needed + ancillas, oracle.circuit.num_qubits)
            if routed := with_swaps(oracle.circuit, chip, inputs, most):
                yield oracle, routed
            update()


def _confirmed(option: Option | None, function: Function, kind: Kind, chip: Chip) -> Option:
    if option is None:
        own = function.own_oracle(kind)
        needed = own.circuit.num_qubits if own else function.qubits(kind)
        raise _too_few(f"{function.source}: its oracle", needed, chip)
    confirm(option[1].circuit, function, kind)
    return option


def _chip_for(function: Function, kind: Kind, target: Target) -> Chip:
    chip, needed = Chip.of(target), function.qubits(kind)
    if needed > (live := len(chip.qubits)):
        fewer = "--kind phase, which needs no target, or " if kind == "xor" else ""
        working = f", of which {live} work" if live < target.num_qubits else ""
        raise InputError(
            f"{function.source}: its oracle needs {needed} qubits, and the device has "
            f"{target.num_qubits}{working}. Use {fewer}a larger device."
        )
    return chip


def _too_few(subject: str, needed: int, chip: Chip) -> InputError:
    return InputError(
        f"{subject} needs {needed} qubits, and the device's working couplers join at most "
        f"{len(chip.mainland)} of its {chip.target.num_qubits}. Use another device."
    )
