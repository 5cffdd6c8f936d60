"""Constant or balanced, in one query. Outcome z has amplitude 2^-n sum_x (-1)^(f(x) + x.z)."""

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
from deutsch_cli.algorithms.evidence import Counts, Rate, bit_rate
from deutsch_cli.algorithms.ideals import Ideal, fourier_sampling
from deutsch_cli.algorithms.scores import Score
from deutsch_cli.algorithms.wording import among_inputs, queries
from deutsch_cli.functions import Function


def program(query: Query, rounds: int | None) -> Program:
    return Program(query, controls=extremes(len(query.function.inputs)))


def promise(function: Function) -> Promise:
    if (ones := function.ones) is None:
        return Promise(checked=False)
    if function.truth != "neither":
        return Promise(solution=function.truth)
    return Promise(f"neither constant nor balanced: {among_inputs(ones, function.size)} give 1")


def broken_promise(function: Function) -> str | None:
    return promise(function).broken


def read(measured: Measurements, black_box: BlackBox) -> Conclusion:
    if measured.controls:
        constant, balanced = (measured.controls[bits] for bits in extremes(measured.width))
        return against_controls(measured.counts, constant, balanced)
    zeros = "0" * measured.width
    hits = measured.counts.get(zeros, 0)
    if hits == measured.shots:
        return Conclusion("constant", f"Every shot measured {zeros}.")
    if hits == 0:
        return Conclusion("balanced", f"No shot measured {zeros}.")
    return Conclusion("inconclusive", f"Some shots measured {zeros}, and some did not.")


def against_controls(counts: Counts, constant: Counts, balanced: Counts) -> Conclusion:
    """Each control is noisier than the oracle, so it bounds what noise can do to its own class.

    A constant oracle gives all zeros at least as often as the constant control. A balanced one
    must flip some qubit, so it gives all zeros no more often than the worst qubit of the balanced
    control, in which all should flip, reads 0.
    """
    named = {"oracle": counts, "constant control": constant, "balanced control": balanced}
    own, high, low = rates = tuple(
        Rate.of(name, "all zeros", each, lambda outcome: "1" not in outcome)
        for name, each in named.items()
    )
    width = len(next(iter(balanced), ""))
    if not high.exceeds(low):
        reason = "The constant and the balanced control cannot be told apart."
        return Conclusion("inconclusive", reason, rates=rates)
    not_constant = high.exceeds(own)
    not_balanced = all(own.exceeds(bit_rate(balanced, qubit, "0")) for qubit in range(width))
    if not_constant and not not_balanced:
        reason = "All zeros came up too seldom for a constant function."
        return Conclusion("balanced", reason, rates=rates)
    if not_balanced and not not_constant:
        reason = "All zeros came up too often for a balanced function."
        return Conclusion("constant", reason, rates=rates)
    fit = "neither control" if not_constant else "both controls"
    return Conclusion("inconclusive", f"The counts fit {fit}.", rates=rates)


def ideal(function: Function, promise: Promise, rounds: int) -> Ideal | None:
    return fourier_sampling(function)


def score(measured: Measurements, solution: str) -> Score:
    """The textbook rule's mean success over both classes, where a control stands in for the other.

    A device that ignores the oracle scores one half, and so does one classical query.
    """
    zeros, ones = extremes(measured.width)
    circuits = {"constant": measured.controls.get(zeros), "balanced": measured.controls.get(ones)}
    circuits[solution] = measured.counts
    rates = []
    for name, counts in circuits.items():
        if counts is not None:
            hits, shots = counts.get(zeros, 0), sum(counts.values())
            rates.append(Rate(name, "right", hits if name == "constant" else shots - hits, shots))
    return Score(tuple(rates), classical=0.5)


def rival(inputs: int) -> str:
    return f"a classical algorithm needs {queries(2 ** (inputs - 1) + 1)} at worst"


ALGORITHM = Algorithm("Deutsch-Jozsa", program, promise, read, ideal, rival, score)
