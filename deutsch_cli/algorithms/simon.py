"""If f(x) = f(y) exactly when y is x or x ^ s, every outcome z has z.s = 0."""

from dataclasses import replace
from itertools import islice

import numpy as np

from deutsch_cli.algorithms.base import (
    Algorithm,
    BlackBox,
    Conclusion,
    Measurements,
    Program,
    Promise,
    Query,
    extremes,
)
from deutsch_cli.algorithms.evidence import CONTROLS_FAIL, Rate, control_rates, controls_hold
from deutsch_cli.algorithms.ideals import Ideal
from deutsch_cli.errors import InputError
from deutsch_cli.functions import Function, walsh_transform
from deutsch_cli.gf2 import independent, orthogonal
from deutsch_cli.text import bit_string, counted

_PURPOSE = "Checking Simon's promise"


def program(query: Query, rounds: int | None) -> Program:
    if query.kind != "xor":
        raise InputError("Simon's algorithm writes f(x) into a register. Use --kind xor.")
    query.function.tabulated(_PURPOSE)
    query = replace(query, targets="0" * len(query.function.outputs))
    return Program(query, controls=extremes(len(query.function.inputs)))


def promise(function: Function) -> Promise:
    table = function.tabulated(_PURPOSE).table
    width, packed = len(function.inputs), np.ascontiguousarray(np.packbits(table, 0).T)
    labels = np.unique(packed.view(f"V{packed.shape[1]}").ravel(), return_inverse=True)[1]
    period = int(np.flatnonzero(labels == labels[0])[-1])
    inputs = np.arange(labels.size)
    wrong = (labels != labels[inputs ^ period]) | (np.bincount(labels)[labels] != 1 + (period > 0))
    if not wrong.any():
        return Promise(solution=bit_string(period, width))
    x = int(wrong.argmax())
    others = [bit_string(int(y), width) for y in np.flatnonzero(labels == labels[x]) if y != x]
    shared = f"is shared with {counted(len(others), 'other input')}" if others else "is unique"
    where = f" ({others[0]})" if len(others) == 1 else ""
    return Promise(
        "neither one-to-one nor two-to-one with one period: "
        f"the value at {bit_string(x, width)} {shared}{where}"
    )


def read(measured: Measurements, black_box: BlackBox) -> Conclusion:
    return (_read_noisy if measured.controls else _read_exact)(measured, black_box)


def _read_exact(measured: Measurements, black_box: BlackBox) -> Conclusion:
    """Take shots one by one, until the equations z.s = 0 leave a single s besides 0."""
    width = measured.width
    outcomes = np.repeat([int(z, 2) for z in measured.counts], list(measured.counts.values()))
    shots = np.random.default_rng(0).permutation(outcomes)
    equations = [*islice(independent(shots), width - 1)]
    if len(equations) < width - 1:
        reason = "The shots hold too few independent equations."
        return Conclusion("inconclusive", reason, queries=measured.shots)
    (candidate,) = orthogonal(equations, width)
    needed = 1 + int((shots == equations[-1]).argmax()) if equations else 1
    return _found(candidate, black_box(0) == black_box(candidate), width, needed)


def _read_noisy(measured: Measurements, black_box: BlackBox) -> Conclusion:
    """Find the s that satisfies the most equations, so that a wrong shot spoils nothing."""
    width, shots = measured.width, measured.shots
    tally = np.zeros(1 << width, dtype=np.int64)
    tally[[int(z, 2) for z in measured.counts]] = list(measured.counts.values())
    satisfied = (walsh_transform(tally) + shots) // 2
    candidate = 1 + int(satisfied[1:].argmax())
    best = Rate("oracle", f"z.{bit_string(candidate, width)} = 0", int(satisfied[candidate]), shots)
    controls = control_rates(measured.controls)
    rates = (best, *controls)
    if not controls_hold(measured.controls):
        return Conclusion("inconclusive", CONTROLS_FAIL, queries=shots, rates=rates)
    periodic = black_box(0) == black_box(candidate)
    # A period would satisfy every faultless shot, and about half of the others.
    expected = (1 + min(rate.interval[0] for rate in controls)) / 2
    if best.above(0.5, among=tally.size - 1) if periodic else best.below(expected):
        return replace(_found(candidate, periodic, width, shots), rates=rates)
    reason = "The shots neither single out a period nor rule one out."
    return Conclusion("inconclusive", reason, queries=shots, rates=rates)


def _found(candidate: int, periodic: bool, width: int, queries: int) -> Conclusion:
    zeros, period = "0" * width, bit_string(candidate, width)
    if periodic:
        reason = (
            f"The equations z.s = 0 give s = {period}, and f({zeros}) = f({period}) confirms it."
        )
        return Conclusion("found", reason, period, queries)
    reason = f"The only candidate is {period}, but f({zeros}) differs there: f is one-to-one."
    return Conclusion("found", reason, zeros, queries)


def ideal(function: Function, promise: Promise, rounds: int) -> Ideal | None:
    if promise.solution is None:
        return None
    period = int(promise.solution, 2)
    chance = (2 if period else 1) / function.size
    return Ideal(lambda z: 0 if (z & period).bit_count() % 2 else chance, collision=chance)


def rival(inputs: int) -> str:
    return f"a classical algorithm needs about {round(2 ** (inputs / 2)) + 1:,} queries"


ALGORITHM = Algorithm(
    "Simon", program, promise, read, ideal, rival, kicks_back=False, several_outputs=True
)
