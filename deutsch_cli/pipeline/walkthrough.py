"""The states that the Deutsch-Jozsa circuit passes through, taken from simulating it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit

from deutsch_cli.algorithms.base import Query
from deutsch_cli.backends.ideal import assemble, state_after
from deutsch_cli.functions import BooleanFunction, Function
from deutsch_cli.pipeline.experiment import program_for, subject_of
from deutsch_cli.pipeline.oracles import BEST_ORACLES
from deutsch_cli.settings import Settings

State = NDArray[np.float64]


@dataclass(frozen=True)
class Walkthrough:
    """`states[i][x, y]` is the amplitude of |x>|y> at the start, after the first Hadamards, after
    the query and after the last Hadamards. `function` is the one whose value is kicked back."""

    function: BooleanFunction
    query: Query
    states: list[State]

    @property
    def chance_of_zeros(self) -> float:
        return float(np.square(self.states[-1][0]).sum())


def walk_through(function: Function, settings: Settings, *, naive: bool) -> Walkthrough:
    """With `naive`, the targets stay in 0, and the walk ends after the query."""
    program = program_for(function, settings)
    assembly, query = assemble(program, settings, BEST_ORACLES), program.query
    width = len(function.inputs)
    circuit = QuantumCircuit(assembly.qubits)

    def state() -> State:
        return np.ascontiguousarray(state_after(circuit).real.reshape(-1, 1 << width).T)

    for qubit, target in enumerate("" if naive else query.targets[::-1], start=width):
        if target == "-":
            circuit.x(qubit)
    states = [state()]
    circuit.h(range(width if naive else assembly.qubits))
    states.append(state())
    assembly.add_rounds(circuit, 1)
    states.append(state())
    if not naive:
        circuit.h(range(width))
        states.append(state())
    return Walkthrough(subject_of(function, settings).tabulated("explain"), query, states)
