"""The functions of the public API. Each loads Qiskit only if it needs it."""

import os
from typing import TYPE_CHECKING

from deutsch_cli.formats import read_file, read_option
from deutsch_cli.formats.discovery import shipped_example
from deutsch_cli.functions import Function, Kind
from deutsch_cli.settings import Settings

if TYPE_CHECKING:
    from deutsch_cli.result import Result
    from deutsch_cli.synthesis.oracle import Oracle


def load(
    path: str | os.PathLike[str],
    *,
    column: str | int | None = None,
    fill: int | None = None,
    format: str | None = None,
) -> Function:
    """Read an oracle file in any format. A bare name such as `balanced.json` may be an example."""
    function = read_file(shipped_example(os.fspath(path)) or path, format).function
    return function.chosen(column, fill)


def from_table(bits: str) -> Function:
    """The function whose values are `bits`, starting at f(0...0)."""
    return read_option(bits, "bits", "<table>").function


def from_expression(text: str) -> Function:
    """The function of an expression such as `a ^ b & ~c`."""
    return read_option(text, "expression", "<expression>").function


def build_oracle(
    function: Function, kind: Kind = "xor", *, ancillas: int | None = None
) -> "Oracle":
    """Compile and check |x>|y> -> |x>|y ^ f(x)>, or |x> -> (-1)^f(x) |x> for the phase kind."""
    from deutsch_cli.synthesis.compiler import compile_oracle

    settings = Settings(kind=kind, ancillas=ancillas)
    return compile_oracle(function, settings.kind_for(function), settings.ancillas)


def run(
    function: Function,
    *,
    algorithm: str = "deutsch-jozsa",
    kind: Kind = "xor",
    backend: str = "aer",
    shots: int = 1024,
    seed: int | None = None,
    compile: bool = False,
    ancillas: int | None = None,
    rounds: int | None = None,
    mask: str | None = None,
) -> "Result":
    """Run an algorithm on `aer` or a `fake_` device. The arguments are those of `deutsch run`."""
    from deutsch_cli.pipeline.experiment import run_one

    settings = Settings(algorithm, kind, backend, shots, seed, compile, ancillas, rounds, mask)
    return run_one(function, settings)[0]
