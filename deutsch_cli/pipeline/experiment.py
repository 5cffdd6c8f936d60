"""The pipeline, once: function -> program -> circuits -> counts -> result.

`prepare` is its first half and `conclude` its second. Between them is a simulator, or a job at IBM.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from deutsch_cli.algorithms import algorithm_named
from deutsch_cli.algorithms.base import BlackBox, Conclusion, Measurements, Program, Query
from deutsch_cli.backends import open_simulator
from deutsch_cli.backends.base import Backend, Load, Oracles
from deutsch_cli.errors import DeutschError
from deutsch_cli.functions import Function, Kind
from deutsch_cli.pipeline.oracles import BEST_ORACLES
from deutsch_cli.result import Cost, Failure, Job, OracleName, Result, Row
from deutsch_cli.settings import Settings


@dataclass(frozen=True)
class Record:
    """All that is needed, besides the counts and the settings, to give one oracle's verdict."""

    function: Function
    kind: Kind
    cost: Cost
    controls: tuple[str, ...]
    rounds: int
    assumed: Mapping[str, int]


@dataclass(frozen=True)
class Trial:
    """One oracle, ready to run."""

    record: Record
    load: Load


def subject_of(function: Function, settings: Settings) -> Function:
    """The function that the promise and the verdict are about."""
    subject = function.masked(settings.mask)
    if not algorithm_named(settings.algorithm).several_outputs:
        subject.require_one_output()
    subject.require_complete()
    return subject


def program_for(function: Function, settings: Settings) -> Program:
    algorithm, subject = algorithm_named(settings.algorithm), subject_of(function, settings)
    kind = settings.kind_for(function)
    if algorithm.kicks_back:
        query = Query.kicking_back(function, kind, settings.mask)
    else:
        query = Query(subject, kind)
    return algorithm.program(query, settings.rounds)


def prepare(
    function: Function, settings: Settings, backend: Backend, oracles: Oracles = BEST_ORACLES
) -> Trial:
    program = program_for(function, settings)
    load = backend.load(program, settings, oracles)
    subject = function.masked(settings.mask)
    return Trial(
        Record(
            subject, program.query.kind, load.cost, load.controls, program.rounds, program.assumed
        ),
        load,
    )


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
    controls = dict(zip(record.controls, counts[1:], strict=True))
    measured = Measurements(counts[0], controls, record.rounds, record.assumed)
    black_box = BlackBox(function)
    conclusion = algorithm.read(measured, black_box)
    if broken := algorithm.broken_promise(function):
        conclusion = Conclusion("promise-broken", broken, queries=conclusion.queries)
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
        warnings=function.warnings,
    )


def run_one(function: Function, settings: Settings) -> tuple[Result, Trial]:
    """Run one oracle on a simulator."""
    trial = prepare(function, settings, open_simulator(settings.backend))
    return _simulate([trial], settings, settings.seed)[0], trial


def run_together(
    functions: Sequence[Function | Failure],
    settings: Settings,
    seed: int | None,
    oracles: Oracles = BEST_ORACLES,
) -> list[Row]:
    """Run several oracles on a simulator, as one job."""
    prepared = [*prepare_each(functions, settings, open_simulator(settings.backend), oracles)]
    trials = [each for each in prepared if isinstance(each, Trial)]
    rows: Iterator[Row]
    try:
        rows = iter(_simulate(trials, settings, seed) if trials else [])
    except DeutschError as error:
        rows = iter([Failure.of(trial.record.function, error) for trial in trials])
    return [next(rows) if isinstance(each, Trial) else each for each in prepared]


def _simulate(trials: Sequence[Trial], settings: Settings, seed: int | None) -> list[Result]:
    counts = open_simulator(settings.backend).run([t.load for t in trials], settings.shots, seed)
    return [conclude(t.record, settings, own) for t, own in zip(trials, counts, strict=True)]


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
