"""The classical rivals of Deutsch-Jozsa, run against a black box that counts their queries."""

from dataclasses import dataclass

import numpy as np

from deutsch_cli.algorithms.base import BlackBox
from deutsch_cli.functions import Function
from deutsch_cli.progress import task


@dataclass(frozen=True)
class Performance:
    """How one method did. An error is `None` where no answer is right, as the promise is broken."""

    name: str
    queries: int
    verdict: str
    error_measured: float | None
    error_exact: float | None
    trials: int = 1


def deterministic(function: Function) -> Performance:
    """Ask in order, until two values differ or more than half of them agree."""
    black_box = BlackBox(function.tabulated("compare").bits.item)
    first = black_box(0)
    differs = any(black_box(x) != first for x in range(1, function.size // 2 + 1))
    verdict = "balanced" if differs else "constant"
    return scored(function, "deterministic", black_box.queries, {verdict: 1}, exact=0.0)


def randomised(function: Function, queries: int, trials: int, seed: int | None) -> Performance:
    """Ask at `queries` uniform inputs, and say constant if all the values agree."""
    random, black_box = (
        np.random.default_rng(seed),
        BlackBox(function.tabulated("compare").bits.item),
    )
    verdicts = {"constant": 0, "balanced": 0}
    with task("Running trials", trials) as update:
        for _ in range(trials):
            inputs = random.integers(function.size, size=queries).tolist()
            verdicts["balanced" if len({*map(black_box, inputs)}) > 1 else "constant"] += 1
            update()
    exact = 2.0 ** (1 - queries) if function.truth == "balanced" else 0.0
    return scored(function, "randomised", black_box.queries // trials, verdicts, exact)


def scored(
    function: Function, name: str, queries: int, verdicts: dict[str, int], exact: float
) -> Performance:
    """The commonest of the `verdicts` that a method gave, and how many of them were wrong."""
    trials = sum(verdicts.values())
    if function.truth == "neither":
        return Performance(name, queries, "promise-broken", None, None, trials)
    wrong = 1 - verdicts.get(function.truth, 0) / trials
    # A difference, once seen, is proof; so a tie goes to balanced.
    verdict = max(verdicts, key=lambda each: (verdicts[each], each == "balanced"))
    return Performance(name, queries, verdict, round(wrong, 12), exact, trials)
