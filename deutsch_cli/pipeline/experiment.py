"""The pipeline, once: function -> plan -> circuits -> counts -> result.

`prepare` is its first half and `conclude` its second. Between them is a simulator, or a job at IBM.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from deutsch_cli.algorithms import algorithm_named
from deutsch_cli.algorithms.base import (
    BlackBox,
    Conclusion,
    Measurements,
    Program,
    Promise,
)
from deutsch_cli.backends import open_simulator
from deutsch_cli.backends.base import Backend, Load, Oracles
from deutsch_cli.errors import DeutschError, InputError
from deutsch_cli.functions import Function, Kind
from deutsch_cli.pipeline.oracles import BEST_ORACLES
from deutsch_cli.pipeline.plan import Plan, is_wide
from deutsch_cli.result import Cost, Failure, Job, OracleName, Result, Row
from deutsch_cli.settings import Settings

UNCHECKED = (
    "The promise was not checked, as the function is too large for that. "
    "The verdict holds only if the function keeps the promise."
)


@dataclass(frozen=True)
class Record:
    """All that is needed, besides the counts and the settings, to give one oracle's verdict.

    A record from the job store comes without its `promise`, which is then checked again.
    """

    function: Function
    kind: Kind
    cost: Cost
    controls: tuple[str, ...]
    rounds: int
    assumed: Mapping[str, int]
    promise: Promise | None = None


@dataclass(frozen=True)
class Trial:
    """One oracle, ready to run."""

    record: Record
    load: Load


class Attempt(NamedTuple):
    """What a result came from. There is no `load` if the oracle was too large to run."""

    record: Record
    load: Load | None


def subject_of(function: Function, settings: Settings) -> Function:
    return Plan.of(function, settings).subject


def program_for(function: Function, settings: Settings) -> Program:
    return Plan.of(function, settings).program


def prepare(
    function: Function, settings: Settings, backend: Backend, oracles: Oracles = BEST_ORACLES
) -> Trial:
    return _trial(Plan.of(function, settings), backend, oracles)


def prepare_each(
    functions: Iterable[Function | Failure],
    settings: Settings,
    backend: Backend,
    oracles: Oracles = BEST_ORACLES,
) -> Iterator[Trial | Failure]:
    """A function that cannot run spoils only its own row."""
    for function in functions:
        if isinstance(function, Failure):
            yield function
            continue
        try:
            yield prepare(function, settings, backend, oracles)
        except DeutschError as error:
            yield Failure.of(function, error)


def conclude(
    record: Record, settings: Settings, counts: Sequence[dict[str, int]], job: Job | None = None
) -> Result:
    """The verdict from the counts of the oracle's circuit, and then of its controls."""
    algorithm, function = algorithm_named(settings.algorithm), record.function
    promise = record.promise or algorithm.promise(function)
    controls = dict(zip(record.controls, counts[1:], strict=True))
    measured = Measurements(counts[0], controls, record.rounds, record.assumed)
    black_box = BlackBox(function)
    conclusion = algorithm.read(measured, black_box) if counts[0] else Conclusion("", "", queries=0)
    if promise.broken:
        conclusion = Conclusion("promise-broken", promise.broken, queries=conclusion.queries)
    ideal = algorithm.ideal(function, promise, record.rounds) if controls else None
    score = algorithm.score
    return Result(
        oracle=OracleName.of(function),
        algorithm=settings.algorithm,
        kind=record.kind,
        backend=settings.backend,
        shots=measured.shots,
        seed=settings.seed,
        circuit=record.cost,
        counts=counts[0],
        queries=conclusion.queries,
        classical_queries=black_box.queries,
        verdict=conclusion.verdict,
        answer=conclusion.answer,
        truth=function.truth if len(function.outputs) == 1 else None,
        reason=conclusion.reason,
        rates=conclusion.rates,
        advice=_advice(record, settings) if conclusion.verdict == "inconclusive" else None,
        job=job,
        warnings=function.warnings + (() if promise.checked else (UNCHECKED,)),
        nearness=ideal.nearness(counts[0]) if ideal else None,
        score=score(measured, promise.solution) if score and promise.solution else None,
    )


def run_one(
    function: Function, settings: Settings, oracles: Oracles = BEST_ORACLES
) -> tuple[Result, Attempt]:
    """Run one oracle on a simulator."""
    return _run_alone(function, settings, settings.seed, oracles)


def run_together(
    functions: Sequence[Function | Failure],
    settings: Settings,
    seed: int | None,
    oracles: Oracles = BEST_ORACLES,
) -> list[Row]:
    """Run several oracles on a simulator as one job, but for wide ones, which may not finish."""
    alone = {i: f for i, f in enumerate(functions) if isinstance(f, Function) and is_wide(f)}
    others = [each for i, each in enumerate(functions) if i not in alone]
    prepared = [*prepare_each(others, settings, open_simulator(settings.backend), oracles)]
    simulated = iter(_rows([each for each in prepared if isinstance(each, Trial)], settings, seed))
    rows = [next(simulated) if isinstance(each, Trial) else each for each in prepared]
    for place, function in alone.items():
        try:
            row: Row = _run_alone(function, settings, _shifted(seed, place), oracles)[0]
        except DeutschError as error:
            row = Failure.of(function, error)
        rows.insert(place, row)
    return rows


def _trial(plan: Plan, backend: Backend, oracles: Oracles) -> Trial:
    program = replace(plan.program, dispensable=plan.dispensable)
    load = backend.load(program, plan.settings, oracles)
    return Trial(_record(plan, load.cost, load.controls), load)


def _record(plan: Plan, cost: Cost, controls: tuple[str, ...] = ()) -> Record:
    kind, rounds, assumed = plan.program.query.kind, plan.program.rounds, plan.program.assumed
    return Record(plan.subject, kind, cost, controls, rounds, assumed, plan.promise)


def _run_alone(
    function: Function, settings: Settings, seed: int | None, oracles: Oracles
) -> tuple[Result, Attempt]:
    plan, simulator = Plan.of(function, settings), open_simulator(settings.backend)
    try:
        trial = _trial(plan, simulator, oracles)
        (counts,) = simulator.run([trial.load], settings.shots, seed)
    except InputError as error:
        if not plan.dispensable:
            raise
        record = _record(plan, Cost(0, 0, 0, "none"))
        result = conclude(record, settings, [{}])
        warnings = (*result.warnings, f"Nothing was run. {error}")
        return replace(result, warnings=warnings), Attempt(record, None)
    return conclude(trial.record, settings, counts), Attempt(trial.record, trial.load)


def _rows(trials: Sequence[Trial], settings: Settings, seed: int | None) -> list[Row]:
    """If the job is refused, as one oracle may be too large, each is tried by itself."""
    loads, simulator = [trial.load for trial in trials], open_simulator(settings.backend)
    try:
        counts = simulator.run(loads, settings.shots, seed) if trials else []
    except DeutschError as error:
        if len(trials) > 1 and isinstance(error, InputError):
            return [_rows([t], settings, _shifted(seed, i))[0] for i, t in enumerate(trials)]
        return [Failure.of(trial.record.function, error) for trial in trials]
    return [conclude(t.record, settings, own) for t, own in zip(trials, counts, strict=True)]


def _shifted(seed: int | None, place: int) -> int | None:
    return None if seed is None else seed + place


def _advice(record: Record, settings: Settings) -> str:
    """What would help an inconclusive run."""
    helps = ["more --shots"]
    if settings.rounds is not None:
        helps.append("leaving out --rounds")
    if record.controls:
        helps.append("another device")
        if record.kind == "xor" and algorithm_named(settings.algorithm).kicks_back:
            helps.insert(0, "--kind phase, which needs fewer gates")
    return f"What would help: {'; '.join(helps)}."
