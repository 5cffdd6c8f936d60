"""Is a circuit the oracle of a table, with every relative phase and every ancilla right?

The circuit is applied once to a superposition of many inputs with random amplitudes. If the result
is wrong, halving the set of inputs leads to one that fails.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from qiskit import QuantumCircuit

from deutsch_cli.functions import BooleanFunction, Function, Kind
from deutsch_cli.progress import task
from deutsch_cli.synthesis.tables import Integers, mask_of, members
from deutsch_cli.text import bit_string
from deutsch_cli.verification.simulate import Simulator, State

_TOLERANCE = 1e-3
_AT_ONCE = 1 << 18
_MOST_STATES = 1 << 20
_SOME_STATES = 1 << 10
_FEWEST_SAMPLES = 32


@dataclass(frozen=True)
class Mismatch:
    """An input at which a circuit is not the oracle, and what goes wrong there."""

    input: str
    reason: str


def find_mismatch(
    circuit: QuantumCircuit, function: Function, kind: Kind, work: float = np.inf
) -> Mismatch | None:
    """Compare on every input, or on as many as `work` allows, counted in inputs times steps.

    A routed circuit is followed through its layout.
    """
    function = function.tabulated("Checking a circuit")
    probe = _Probe(circuit, function, kind)
    states = _states_to_try(function, kind, work / (1 + len(probe.simulator.steps)))
    if mismatch := probe.mismatch_at(0):
        return mismatch
    with task("Checking the circuit", states.size) as update:
        for start in range(0, states.size, _AT_ONCE):
            suspects = states[start : start + _AT_ONCE]
            if not probe.holds(suspects):
                while suspects.size > 1:
                    first, second = np.array_split(suspects, 2)
                    suspects = second if probe.holds(first) else first
                # Errors too small to show on one input can still add up over many.
                x = bit_string(int(suspects[0]) % probe.rows, len(function.inputs))
                return probe.mismatch_at(int(suspects[0])) or Mismatch(x, "the angles are inexact")
            update(suspects.size)
    return None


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

    def __init__(self, circuit: QuantumCircuit, function: BooleanFunction, kind: Kind) -> None:
        self.function, self.kind = function, kind
        self.rows, width = function.table.shape[1], function.qubits(kind)
        starts: Sequence[int] = range(width)
        ends = starts
        if circuit.layout is not None:
            starts = circuit.layout.initial_index_layout()[:width]
            ends = circuit.layout.final_index_layout()[:width]
        self.simulator = Simulator(circuit, [*dict.fromkeys([*starts, *ends])])
        self.ends = [self.simulator.bits[qubit] for qubit in ends]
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

    def mismatch_at(self, state: int) -> Mismatch | None:
        if self.holds(states := np.array([state])):
            return None
        width = len(self.function.inputs)
        actual, wanted = (
            self.simulator.apply(State(states, np.ones(1, dtype=complex))),
            self._wanted(states),
        )
        clear = np.abs(actual.amplitudes) > _TOLERANCE / 4
        keys, amplitudes = actual.keys[clear], actual.amplitudes[clear]
        others = int(np.bitwise_or.reduce(keys)) & ~mask_of(self.ends)
        if others:
            qubit = list(self.simulator.bits)[members(others)[0]]
            reason = f"the ancilla on qubit {qubit} does not end in 0"
        elif keys.size != 1:
            reason = "the bits end in a superposition"
        elif keys[0] != wanted.keys[0]:
            reason = f"the bits end as {self._ket(keys[0])}, not {self._ket(wanted.keys[0])}"
        else:
            angle = np.angle(amplitudes[0] / wanted.amplitudes[0]) / np.pi
            reason = f"the phase is off by {abs(angle):.3g} pi, relative to input {'0' * width}"
        if self.kind == "xor":
            reason += (
                f" when the target starts as {bit_string(state >> width, len(self.ends) - width)}"
            )
        return Mismatch(bit_string(state % self.rows, width), reason)

    def _wanted(self, states: Integers) -> State:
        values = self.function.table[:, states % self.rows].astype(np.int64)
        signs = np.ones(states.size)
        if self.kind == "phase":
            signs = 1.0 - 2 * values[0]
        else:
            states = states ^ (self.rows << np.arange(len(values))[::-1]) @ values
        keys = sum((states >> i & 1) << bit for i, bit in enumerate(self.ends))
        return State(np.asarray(keys), self.phase * signs)

    def _ket(self, key: int) -> str:
        bits = "".join(str(key >> bit & 1) for bit in reversed(self.ends))
        width = len(self.function.inputs)
        return f"|{bits[-width:]}>" + (f"|{bits[:-width]}>" if self.kind == "xor" else "")
