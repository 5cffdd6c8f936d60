"""What the commands do, as functions. Each argument is the option of the same name."""

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING

from deutsch_cli.api.reading import (
    FunctionLike,
    Path,
    as_circuit,
    function_of,
    is_bit_string,
    path_text,
)
from deutsch_cli.display import Rows
from deutsch_cli.errors import InputError
from deutsch_cli.formats.discovery import find_oracles, shipped_example
from deutsch_cli.functions import Function, Kind
from deutsch_cli.settings import Settings

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

    from deutsch_cli.pipeline.checking import Check
    from deutsch_cli.pipeline.grading import Grade
    from deutsch_cli.pipeline.points import Point
    from deutsch_cli.pipeline.race import Comparison
    from deutsch_cli.report.explanations.passages import Explanation
    from deutsch_cli.result import Result, Row
    from deutsch_cli.synthesis.oracle import Oracle


def build_oracle(
    function: FunctionLike,
    kind: Kind | None = None,
    *,
    ancillas: int | None = None,
    textbook: bool = False,
) -> "Oracle":
    """Compile and check |x>|y> -> |x>|y ^ f(x)>, or |x> -> (-1)^f(x) |x> for the phase kind."""
    from deutsch_cli.pipeline.building import build
    from deutsch_cli.synthesis.oracle import Oracle

    settings = Settings(kind=kind, ancillas=ancillas)
    built = build(function_of(function), settings, None, textbook=textbook)
    inputs, targets = built.function.inputs, built.function.outputs * (built.kind == "xor")
    return Oracle(
        built.circuit, built.cost.method, built.cost.ancillas, inputs=inputs, targets=targets
    )


def run(
    function: FunctionLike,
    *,
    algorithm: str = "deutsch-jozsa",
    kind: Kind | None = None,
    backend: str = "aer",
    shots: int = 1024,
    seed: int | None = None,
    compile: bool = False,
    ancillas: int | None = None,
    rounds: int | None = None,
    mask: str | None = None,
) -> "Result":
    """Run an algorithm on `aer` or a `fake_` device."""
    from deutsch_cli.pipeline.experiment import run_one

    settings = Settings(algorithm, kind, backend, shots, seed, compile, ancillas, rounds, mask)
    return run_one(function_of(function), settings)[0]


def batch(
    functions: Path | Iterable[FunctionLike],
    *,
    algorithm: str = "deutsch-jozsa",
    kind: Kind | None = None,
    backend: str = "aer",
    shots: int = 1024,
    seed: int | None = None,
    compile: bool = False,
    ancillas: int | None = None,
    rounds: int | None = None,
    mask: str | None = None,
    column: str | int | None = None,
    fill: int | None = None,
    include: str | Iterable[str] = (),
    workers: int = 1,
) -> "Rows[Row]":
    """A row for each output of each function, file or directory. A bad file spoils only its row."""
    from deutsch_cli.backends import open_simulator
    from deutsch_cli.pipeline.batch import Selection, run_batch
    from deutsch_cli.pipeline.executors import Spread

    settings = Settings(algorithm, kind, backend, shots, seed, compile, ancillas, rounds, mask)
    open_simulator(backend)  # an unknown name is one error, and not one in every row
    globs = [include] if isinstance(include, str) else [*include]
    subjects = [each for item in _several(functions) for each in _subjects(item, globs)]
    selection = Selection(None, None if column is None else str(column), fill)
    return Rows(run_batch(subjects, selection, settings, Spread(workers)))


def check(
    function: FunctionLike,
    circuit: "QuantumCircuit | Oracle | Path",
    kind: Kind = "xor",
    *,
    mask: str | None = None,
) -> "Check":
    """Is the circuit the function's oracle, with its qubits in the order of `build_oracle`?"""
    from deutsch_cli.pipeline import checking

    settings = Settings(kind=kind, mask=mask)
    gates = path_text(circuit) if isinstance(circuit, str | os.PathLike) else as_circuit(circuit)
    return checking.check(function_of(function).masked(mask), gates, settings.kind or "xor")


def explain(
    function: FunctionLike,
    *,
    algorithm: str = "deutsch-jozsa",
    kind: Kind | None = None,
    rounds: int | None = None,
    mask: str | None = None,
    naive: bool = False,
) -> "Explanation":
    """The state after each stage of an algorithm, in words and kets."""
    from deutsch_cli.report.explanations import explanation_of

    settings = Settings(algorithm, kind, rounds=rounds, mask=mask)
    return explanation_of(function_of(function), settings, naive=naive)


def compare(
    function: FunctionLike,
    *,
    queries: int = 3,
    trials: int = 10_000,
    kind: Kind | None = None,
    backend: str = "aer",
    shots: int = 1024,
    seed: int | None = None,
    compile: bool = False,
    ancillas: int | None = None,
    mask: str | None = None,
) -> "Comparison":
    """The classical algorithms beside Deutsch-Jozsa."""
    from deutsch_cli.pipeline.race import race

    settings = Settings("deutsch-jozsa", kind, backend, shots, seed, compile, ancillas, None, mask)
    return race(function_of(function), settings, queries, trials)


def grade(
    key: FunctionLike,
    paths: Path | Iterable[FunctionLike],
    *,
    kind: Kind | None = None,
    strict: bool = False,
    mask: str | None = None,
    workers: int = 1,
) -> "Rows[Grade]":
    """Grade files, and those in directories, against a key."""
    from deutsch_cli.pipeline import grading

    settings, files = Settings(kind=kind, mask=mask), [*map(path_text, _several(paths))]
    function = function_of(key).masked(mask)
    return Rows(grading.grade(function, files, settings.kind, strict=strict, workers=workers))


def sweep(
    inputs: str | int | Iterable[int] = "2..6",
    backend: str | Iterable[str] = "aer",
    *,
    algorithm: str = "deutsch-jozsa",
    oracles: int = 4,
    family: str | None = None,
    kind: Kind | None = None,
    shots: int = 1024,
    seed: int | None = None,
    workers: int = 1,
) -> "Rows[Point]":
    """The success of one query on each simulated backend, for random oracles of each size."""
    from deutsch_cli.pipeline.executors import Spread
    from deutsch_cli.pipeline.sweep import run_sweep, series_for

    names = [backend] if isinstance(backend, str) else [*backend]
    settings = Settings(algorithm, kind, shots=shots, seed=seed)
    sizes = inputs if isinstance(inputs, Iterable) else str(inputs)
    series = series_for(sizes, settings, oracles, family)
    return Rows(run_sweep(series, names, settings, Spread(workers)))


def _several(items: Path | Iterable[FunctionLike]) -> Iterable[FunctionLike]:
    return items if isinstance(items, Iterable) and not isinstance(items, str) else [items]


def _subjects(item: FunctionLike, include: list[str]) -> list[str | Function]:
    """Files are left for the batch to read, so that a bad one becomes a row."""
    if is_bit_string(item) or not isinstance(item, str | os.PathLike):
        return [function_of(item)]
    path = path_text(item)
    if not (files := find_oracles([str(shipped_example(path) or path)], include).files):
        raise InputError(f"{path}: no oracle file was found in it. Check the path, or use include.")
    return [*files]
