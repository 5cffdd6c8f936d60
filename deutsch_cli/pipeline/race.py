"""The classical algorithms beside the quantum one, on the same function."""

from dataclasses import replace

from deutsch_cli.algorithms.classical import Performance, deterministic, randomised, scored
from deutsch_cli.functions import Function
from deutsch_cli.pipeline.experiment import run_one, subject_of
from deutsch_cli.settings import Settings


def race(function: Function, settings: Settings, queries: int, trials: int) -> list[Performance]:
    subject = subject_of(function, settings)
    quantum = _quantum(function, settings)
    return [deterministic(subject), randomised(subject, queries, trials, settings.seed), quantum]


def error_curve(
    function: Function, settings: Settings, queries: int, trials: int
) -> list[Performance]:
    """The randomised algorithm with each number of queries, up to a few more than `queries`."""
    subject = subject_of(function, settings)
    counts = range(1, min(max(8, queries + 2), 24) + 1)
    return [randomised(subject, count, trials, settings.seed) for count in counts]


def _quantum(function: Function, settings: Settings) -> Performance:
    """Each shot is one trial of the textbook rule. The verdict is that of the whole run."""
    result, trial = run_one(function, settings)
    zeros = result.counts.get("0" * len(function.inputs), 0)
    verdicts = {"constant": zeros, "balanced": result.shots - zeros}
    performance = scored(trial.record.function, "quantum", result.queries, verdicts, exact=0.0)
    return replace(performance, verdict=result.verdict)
