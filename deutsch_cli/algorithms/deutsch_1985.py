"""Deutsch's original algorithm: query on |+>|0>, and measure both qubits in the Hadamard basis.

Where the target reads 0 the shot says nothing. Where it reads 1, the input reads f(0) ^ f(1).
"""

from collections import Counter
from dataclasses import replace

from deutsch_cli.algorithms import deutsch_jozsa
from deutsch_cli.algorithms.base import (
    Algorithm,
    BlackBox,
    Conclusion,
    Measurements,
    Program,
    Promise,
    Query,
)
from deutsch_cli.algorithms.evidence import Counts
from deutsch_cli.algorithms.ideals import Ideal
from deutsch_cli.errors import InputError
from deutsch_cli.functions import Function


def program(query: Query, rounds: int | None) -> Program:
    function = query.function
    if len(function.inputs) != 1 or query.kind != "xor":
        raise InputError(
            f"{function.source}: deutsch-1985 needs one input and --kind xor. "
            "For anything else, use --algorithm deutsch-jozsa."
        )
    return Program(replace(query, targets="0"), ("00", "10", "11"), measures_targets=True)


def read(measured: Measurements, black_box: BlackBox) -> Conclusion:
    telling = _telling(measured.counts)
    if not telling:
        return Conclusion("inconclusive", "The target read 0 in every shot, which says nothing.")
    share = f"The target read 1 in {sum(telling.values()):,} of {measured.shots:,} shots."
    if measured.controls:
        # Half of the real shots are in 00, and noise lets some pass for telling ones. So too here.
        idle, constant, balanced = (measured.controls[bits] for bits in ("00", "10", "11"))
        conclusion = deutsch_jozsa.against_controls(
            telling, _telling(idle, constant), _telling(idle, balanced)
        )
        return replace(conclusion, reason=f"{share} {conclusion.reason}")
    if len(telling) > 1:
        return Conclusion("inconclusive", f"{share} They disagree about the input.")
    (bit,) = telling
    verdict = "balanced" if bit == "1" else "constant"
    return Conclusion(verdict, f"{share} In all of them the input read {bit}.")


def _telling(*circuits: Counts) -> Counts:
    """The input bit, in those shots whose target read 1."""
    pooled = Counter[str]()
    for counts in circuits:
        pooled.update({bits[1]: count for bits, count in counts.items() if bits[0] == "1"})
    return pooled


def ideal(function: Function, promise: Promise, rounds: int) -> Ideal | None:
    return Ideal.among("00", "11" if promise.solution == "balanced" else "10")


def rival(inputs: int) -> str:
    return "half of the tries give the answer, and a classical algorithm needs 2 queries"


ALGORITHM = Algorithm(
    "Deutsch (1985)", program, deutsch_jozsa.promise, read, ideal, rival, kicks_back=False
)
