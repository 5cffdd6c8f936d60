"""The pipeline, once: function -> plan -> circuits -> counts -> result.

`prepare` is its first half and `conclude` its second. Between them is a simulator, or a job at IBM.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from deutsch_cli.algorithms import advice, algorithm_named
from deutsch_cli.algorithms.base import (
    Algorithm,
    BlackBox,
    Conclusion,
    Measurements,
    Program,
    Promise,
)
from deutsch_cli.backends import open_simulator
from deutsch_cli.backends.base import Backend, Load, Oracles
from deutsch_cli.backends.seeds import hashed
from deutsch_cli.errors import DeutschError, InputError
from deutsch_cli.functions import Function, Kind
from deutsch_cli.pipeline.oracles import BEST_ORACLES
from deutsch_cli.pipeline.plan import Plan
from deutsch_cli.result import Cost, Failure, Job, OracleName, Result, Row
from deutsch_cli.settings import Settings

UNCHECKED = (
    "The promise was not checked, as the function is too large for that. "
    "The verdict holds only if the function keeps the promise."
)


@dataclass(frozen=True)
class Record:
    """All that is needed, besides the counts and the settings, to give one oracle's verdict.

    A record from the job store comes without its `promise`, which is then checked again. Its
    controls may not have `echoed` the body, if it is an old search.
    """

    function: Function
    kind: Kind
    cost: Cost
    controls: tuple[str, ...]
    rounds: int
    assumed: Mapping[str, int]
    promise: Promise | None = None
    echoed: bool = True
    remarks: tuple[str, ...] = ()


@dataclass(frozen=True)
class Trial:
    """One oracle, ready to run."""

    record: Record
    load: Load


class Attempt(NamedTuple):
    """What a result came from. There is no `load` if the oracle was too large to run."""

    record: Record
    load: Load | None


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
    measured = Measurements(counts[0], controls, record.rounds, bool(record.assumed), record.echoed)
    black_box = BlackBox(function)
    conclusion = _reading(algorithm, measured, black_box, record)
    if promise.broken:
        conclusion = Conclusion("promise-broken", promise.broken, queries=conclusion.queries)
    undecided = conclusion.verdict == "inconclusive" and counts[0]
    ideal = algorithm.ideal(function, promise, record.rounds) if controls and counts[0] else None
    score = algorithm.score if counts[0] else None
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
        advice=_advice(algorithm, measured, record, settings) if undecided else None,
        job=job,
        warnings=function.warnings + (() if promise.checked else (UNCHECKED,)),
        remarks=record.remarks,
        nearness=ideal.nearness(counts[0]) if ideal else None,
        score=score(measured, promise.solution) if score and promise.solution else None,
    )


def run_one(
    function: Function, settings: Settings, oracles: Oracles = BEST_ORACLES
) -> tuple[Result, Attempt]:
    """Run one oracle on a simulator."""
    return _run_alone(Plan.of(function, settings), None, settings.seed, oracles)


def run_together(
    functions: Sequence[Function | Failure],
    settings: Settings,
    seed: int | None,
    oracles: Oracles = BEST_ORACLES,
) -> list[Row]:
    """Run several oracles on a simulator. Those that are quick share one job.

    Any other runs by itself, so that it spoils no other row if it does not finish.
    """
    simulator = open_simulator(settings.backend)
    rows: dict[int, Row] = {}
    quick: dict[int, Trial] = {}
    for place, function in enumerate(functions):
        if isinstance(function, Failure):
            rows[place] = function
            continue
        try:
            plan = Plan.of(function, settings)
            trial = None if plan.dispensable else _trial(plan, simulator, oracles)
            if trial and trial.load.quick:
                quick[place] = trial
            else:
                rows[place] = _run_alone(plan, trial, hashed(seed, place), oracles)[0]
        except DeutschError as error:
            rows[place] = Failure.of(function, error)
    rows |= zip(quick, _run_quick([*quick.values()], settings, seed), strict=True)
    return [rows[place] for place in range(len(functions))]


def _trial(plan: Plan, backend: Backend, oracles: Oracles) -> Trial:
    program = replace(plan.program, dispensable=plan.dispensable)
    load = backend.load(program, plan.settings, oracles)
    record = replace(_record(plan, load.cost), controls=load.controls, remarks=load.remarks)
    return Trial(record, load)


def _record(plan: Plan, cost: Cost) -> Record:
    kind, rounds, assumed = plan.program.query.kind, plan.program.rounds, plan.program.assumed
    return Record(plan.subject, kind, cost, (), rounds, assumed, plan.promise)


def _run_alone(
    plan: Plan, trial: Trial | None, seed: int | None, oracles: Oracles
) -> tuple[Result, Attempt]:
    settings, simulator = plan.settings, open_simulator(plan.settings.backend)
    try:
        trial = trial or _trial(plan, simulator, oracles)
        (counts,) = simulator.run([trial.load], settings.shots, seed)
    except InputError as error:  # from the compiler, the router or the simulator
        if not plan.dispensable:
            raise
        record = _record(plan, Cost(0, 0, 0, "none"))
        result = conclude(record, settings, [{}])
        warnings = (*result.warnings, f"Nothing was run. {error}")
        return replace(result, warnings=warnings), Attempt(record, None)
    return conclude(trial.record, settings, counts), Attempt(trial.record, trial.load)


def _run_quick(trials: Sequence[Trial], settings: Settings, seed: int | None) -> list[Row]:
    loads, simulator = [trial.load for trial in trials], open_simulator(settings.backend)
    try:
        counts = simulator.run(loads, settings.shots, seed) if trials else []
    except DeutschError as error:
        return [Failure.of(trial.record.function, error) for trial in trials]
    return [conclude(t.record, settings, own) for t, own in zip(trials, counts, strict=True)]


def _reading(
    algorithm: Algorithm, measured: Measurements, black_box: BlackBox, record: Record
) -> Conclusion:
    """What the counts say, and then what the plan took from the table."""
    if not measured.counts:
        return Conclusion("inconclusive", "There are no shots.", queries=0)
    conclusion = algorithm.read(measured, black_box)
    planning = algorithm.planning(record.rounds, record.assumed) if algorithm.planning else ""
    return replace(conclusion, reason=f"{conclusion.reason} {planning}".strip())


def _advice(
    algorithm: Algorithm, measured: Measurements, record: Record, settings: Settings
) -> str:
    function, chosen = record.function, settings.rounds is not None
    if not measured.controls:
        checked = record.promise is None or record.promise.checked
        return advice.without_noise(promise_checked=checked, rounds_chosen=chosen)
    compiled = bool(record.cost.two_qubit_gates) and function.explicit() is function
    return advice.under_noise(
        measured,
        lambda imagined: algorithm.read(imagined, BlackBox(function)),
        rounds_chosen=chosen,
        phase_is_cheaper=compiled and record.kind == "xor" and algorithm.kicks_back,
    )
