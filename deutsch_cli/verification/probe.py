"""Finding an input at which a narrow circuit fails, whatever its gates are.

The circuit is applied once to a superposition of many inputs with random amplitudes. If the result
is wrong, halving the set of inputs leads to one that fails.
"""

import numpy as np
from qiskit import QuantumCircuit

from deutsch_cli.functions import BooleanFunction, Kind
from deutsch_cli.gf2 import Integers
from deutsch_cli.progress import task
from deutsch_cli.verification.searches import Search
from deutsch_cli.verification.simulate import Simulator, State
from deutsch_cli.verification.wires import Wires

_TOLERANCE = 1e-3  # of an amplitude; less would refuse files for their rounded angles
_AT_ONCE = 1 << 18  # states in one superposition; more would take fewer passes and more memory
# Up to the first many states, all are tried. Past that, a small table is tried with the second.
_MOST_STATES, _SOME_STATES = 1 << 20, 1 << 10
_FEWEST_SAMPLES = 32  # however little work is allowed


def probe(
    circuit: QuantumCircuit, wires: Wires, function: BooleanFunction, kind: Kind, work: float
) -> Search:
    """Try as many states of the oracle's qubits as `work` allows."""
    subject = _Probe(circuit, wires, function, kind)
    states = _states_to_try(function, kind, work / (1 + len(subject.simulator.steps)))
    if not subject.holds(np.zeros(1, dtype=np.int64)):
        return Search(0)
    with task("Checking the circuit", states.size) as update:
        for start in range(0, states.size, _AT_ONCE):
            suspects = states[start : start + _AT_ONCE]
            if not subject.holds(suspects):
                while suspects.size > 1:
                    first, second = np.array_split(suspects, 2)
                    suspects = second if subject.holds(first) else first
                return Search(int(suspects[0]))
            update(suspects.size)
    return Search(None, states.size if states.size < 1 << len(wires.starts) else None)


def _states_to_try(function: BooleanFunction, kind: Kind, most: float) -> Integers:
    """Basis states of the inputs and the targets: all of them, if that is not too many."""
    rows = function.table.shape[1]
    settings = 1 << function.qubits(kind) - len(function.inputs)
    most = min(most, max(2 * rows, _MOST_STATES))
    if rows * settings <= most:
        return np.arange(rows * settings)
    random = np.random.default_rng(0)
    if rows <= most:  # every input, each with some settings of the targets
        inputs = np.tile(np.arange(rows), max(1, int(min(most, _SOME_STATES)) // rows))
    else:  # as many ones as zeros, however rare either is
        count = max(_FEWEST_SAMPLES, int(most)) // 2
        sides = (np.flatnonzero(function.table[0] == value) for value in (0, 1))
        inputs = np.concatenate([random.choice(side, count) for side in sides if side.size])
    return np.unique(inputs + rows * random.integers(settings, size=inputs.size))


class _Probe:
    """A circuit beside the definition that it should meet."""

    def __init__(
        self, circuit: QuantumCircuit, wires: Wires, function: BooleanFunction, kind: Kind
    ) -> None:
        self.function, self.kind, self.rows = function, kind, function.size
        self.simulator = Simulator(circuit, [*dict.fromkeys([*wires.starts, *wires.ends])])
        self.ends = [self.simulator.bits[qubit] for qubit in wires.ends]
        zero = self.simulator.apply(State(np.zeros(1, dtype=np.int64), np.ones(1, dtype=complex)))
        reference = zero.amplitudes[np.abs(zero.amplitudes).argmax()]
        self.phase = reference / abs(reference) * (-1) ** (function(0) if kind == "phase" else 0)

    def holds(self, states: Integers) -> bool:
        random = np.random.default_rng(0)
        amplitudes = (1 + random.random(states.size)) * np.exp(7j * random.random(states.size))
        actual, wanted = self.simulator.apply(State(states, amplitudes)), self._wanted(states)
        difference = State(
            np.concatenate([actual.keys, wanted.keys]),
            np.concatenate([actual.amplitudes, -amplitudes * wanted.amplitudes]),
        )
        return bool(np.abs(difference.merged().amplitudes).max(initial=0) < _TOLERANCE)

    def _wanted(self, states: Integers) -> State:
        values = self.function.table[:, states % self.rows].astype(np.int64)
        signs = np.ones(states.size)
        if self.kind == "phase":
            signs = 1.0 - 2 * values[0]
        else:
            states = states ^ (self.rows << np.arange(len(values))[::-1]) @ values
        keys = sum((states >> i & 1) << bit for i, bit in enumerate(self.ends))
        return State(np.asarray(keys), self.phase * signs)
