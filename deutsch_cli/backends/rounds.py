"""A program's rounds on a device. One round is routed and checked, and then repeated."""

from collections.abc import Sequence
from dataclasses import replace

import rustworkx as rx
from qiskit import QuantumCircuit
from qiskit.transpiler import Target

from deutsch_cli.algorithms.circuits import Assembly
from deutsch_cli.routing.chip import Chip
from deutsch_cli.routing.layouts import lay_out
from deutsch_cli.routing.router import Routed, route
from deutsch_cli.routing.targets import expected_fidelity
from deutsch_cli.synthesis.compiler import confirm

_SWAP_TRIALS = 16  # more may find a way home with fewer swaps


def routed_rounds(choices: Sequence[Assembly], target: Target) -> tuple[Assembly, Routed]:
    """The choice that takes the fewest gates, and its rounds on the device.

    Every round but the last ends by swapping each qubit back to where it started.
    """
    rounds, measured, chip = choices[0].program.rounds, choices[0].program.measured, Chip.of(target)
    options = []
    for assembly in choices:
        last = route(_body(assembly, min(1, rounds)), target, measured)
        earlier = _coming_home(last, chip) if rounds > 1 else last
        options.append((last.gates + (rounds - 1) * earlier.gates, assembly, earlier, last))
    _, assembly, earlier, last = min(options, key=lambda option: option[0])
    for routed in [last, earlier][:rounds]:
        _confirm_round(routed, assembly)
    whole = last.circuit.copy_empty_like()
    for _ in range(rounds - 1):
        whole.compose(earlier.circuit, inplace=True, copy=False)
        whole.barrier(earlier.occupied)
    whole.compose(last.circuit, inplace=True, copy=False)
    return assembly, Routed(whole, expected_fidelity(whole, target))


def _body(assembly: Assembly, rounds: int) -> QuantumCircuit:
    body = QuantumCircuit(assembly.qubits)
    assembly.add_rounds(body, rounds)
    return body


def _coming_home(routed: Routed, chip: Chip) -> Routed:
    moves = dict(zip(routed.ends, routed.starts, strict=True))
    swaps = QuantumCircuit(routed.circuit.num_qubits)
    for a, b in rx.graph_token_swapper(chip.graph, moves, _SWAP_TRIALS, seed=0):
        swaps.cx([a, b, a], [b, a, b])
    home = Routed.of(swaps, chip, routed.ends, routed.starts, 0)
    circuit = routed.circuit.compose(home.circuit)
    lay_out(circuit, routed.starts, routed.starts)
    return Routed(circuit, routed.fidelity * home.fidelity)


def _confirm_round(routed: Routed, assembly: Assembly) -> None:
    """With the reflection undone by the unrouted gates, what is left must be the oracle."""
    no_query = replace(assembly, oracle=replace(assembly.oracle, circuit=QuantumCircuit(0)))
    query = routed.circuit.compose(_body(no_query, 1).inverse(), routed.ends)
    lay_out(query, routed.starts, routed.ends)
    confirm(query, assembly.program.query.function, assembly.program.query.kind)
