"""With M of N inputs marked and sin(t)^2 = M/N, r rounds find one with chance sin((2r + 1) t)^2."""

from math import asin, floor, pi, sin, sqrt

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
from deutsch_cli.functions import Function, from_bits
from deutsch_cli.text import counted

_PURPOSE = "Planning Grover's search"
_MOST_CONFIRMATIONS = 32


def best_rounds(marked: int, size: int) -> int:
    """The rounds up to the first peak. With half or more marked, no round helps."""
    angle = asin(sqrt(marked / size))
    fewer = max(0, floor(pi / (4 * angle) - 0.5))
    gain = sin((2 * fewer + 3) * angle) ** 2 - sin((2 * fewer + 1) * angle) ** 2
    return fewer + (2 * marked < size and gain > 1e-9)


def program(query: Query, rounds: int | None) -> Program:
    """With nothing marked, search as for one input, which would then stand out."""
    marked, width = query.marked.tabulated(_PURPOSE).ones, len(query.function.inputs)
    at_zero = np.zeros(1 << width, dtype=np.uint8)
    at_zero[0] = 1
    return Program(
        query,
        controls=extremes(width),
        rounds=best_rounds(max(1, marked), 1 << width) if rounds is None else rounds,
        reflection=from_bits(at_zero),
        # An input that is found is confirmed classically. Only finding nothing needs the echo.
        echo=not marked,
        assumed={"marked": marked} if rounds is None else {},
    )


def read(measured: Measurements, black_box: BlackBox) -> Conclusion:
    rates = control_rates(measured.controls)
    marked = measured.assumed.get("marked")

    def conclude(verdict: str, reason: str, answer: str | None = None) -> Conclusion:
        if marked is not None:
            basis = counted(marked, "marked input") if marked else "no marked input, taken as 1"
            reason += f" The number of rounds was taken from the table, which has {basis}."
        return Conclusion(verdict, reason, answer, measured.rounds, rates)

    if not controls_hold(measured.controls):
        return conclude("inconclusive", CONTROLS_FAIL)
    size = 1 << measured.width
    commonest = sorted(measured.counts.items(), key=lambda item: (-item[1], item[0]))
    for outcome, count in commonest[:_MOST_CONFIRMATIONS]:
        rate = Rate("oracle", outcome, count, measured.shots)
        # Noise hits a marked input now and then, but that would be a guess and no search.
        if measured.controls and measured.rounds and not rate.above(1 / size, among=size):
            break
        if black_box(int(outcome, 2)):
            rates = (rate, *rates) if rates else ()
            share = f"{count:,} of {counted(measured.shots, 'shot')}"
            return conclude(
                "found", f"It came up in {share}, and a classical query gives 1.", outcome
            )
    if marked == 0:
        return conclude("none", "The search brought out no marked input.")
    return conclude("inconclusive", "No outcome stands out and is marked.")


def ideal(function: Function, promise: Promise, rounds: int) -> Ideal | None:
    table = function.tabulated(_PURPOSE)
    marked, others = table.ones, table.size - table.ones
    success = _success(marked, table.size, rounds)
    chances = (1 - success) / max(1, others), success / max(1, marked)
    return Ideal(lambda x: chances[table(x)], others * chances[0] ** 2 + marked * chances[1] ** 2)


def _success(marked: int, size: int, rounds: int) -> float:
    return sin((2 * rounds + 1) * asin(sqrt(marked / size))) ** 2


def rival(inputs: int) -> str:
    return f"a classical search needs up to {2**inputs:,} queries"


ALGORITHM = Algorithm("Grover", program, lambda function: Promise(), read, ideal, rival)
