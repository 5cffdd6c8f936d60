"""Random functions of each kind, uniform over all functions of that kind."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import count
from pathlib import Path

import numpy as np
from numpy.random import Generator

from deutsch_cli.files import writing
from deutsch_cli.formats.json_file import write_json
from deutsch_cli.formats.source import Source
from deutsch_cli.functions import Bits, BooleanFunction, from_bits
from deutsch_cli.synthesis.tables import parity_table
from deutsch_cli.text import bit_string


def generate(kind: str, inputs: int, random: Generator) -> BooleanFunction:
    Source(f"generate {kind}", b"").check_size("", inputs, inputs if kind == "periodic" else 1)
    table, description = _KINDS[kind](inputs, random)
    return replace(from_bits(table, kind), description=description)


def save_new(functions: Iterable[BooleanFunction], folder: Path) -> None:
    """Write each function to the next numbered name that is free, so nothing is overwritten."""
    numbers = count(1)
    for function in functions:
        folder.mkdir(parents=True, exist_ok=True)
        stem = f"{function.name}-{len(function.inputs)}"
        paths = (folder / f"{stem}-{number:05}.json" for number in numbers)
        path = next(path for path in paths if not path.exists())
        with writing(path) as stream:
            stream.write(write_json(replace(function, name=path.stem)).encode())


def _constant(inputs: int, random: Generator) -> tuple[Bits, str]:
    value = random.integers(2)
    return np.full(1 << inputs, value, dtype=np.uint8), f"Always {value}"


def _balanced(inputs: int, random: Generator) -> tuple[Bits, str]:
    halves = np.repeat(np.array([0, 1], dtype=np.uint8), 1 << inputs - 1)
    return random.permutation(halves), "1 on half of the inputs"


def _linear(inputs: int, random: Generator) -> tuple[Bits, str]:
    secret = int(random.integers(1 << inputs))
    return parity_table(secret, inputs), f"f(x) = s.x with s = {bit_string(secret, inputs)}"


def _periodic(inputs: int, random: Generator) -> tuple[Bits, str]:
    period, rows = int(random.integers(1, 1 << inputs)), np.arange(1 << inputs)
    values = random.permutation(rows)[np.minimum(rows, rows ^ period)]
    table = np.array([(values >> bit & 1).astype(np.uint8) for bit in reversed(range(inputs))])
    return table, f"f(x) = f(x ^ s) with s = {bit_string(period, inputs)}"


def _marked(inputs: int, random: Generator) -> tuple[Bits, str]:
    table, marked = np.zeros(1 << inputs, dtype=np.uint8), int(random.integers(1 << inputs))
    table[marked] = 1
    return table, f"1 only at {bit_string(marked, inputs)}"


_KINDS: dict[str, Callable[[int, Generator], tuple[Bits, str]]] = {
    "constant": _constant,
    "balanced": _balanced,
    "linear": _linear,
    "periodic": _periodic,
    "marked": _marked,
}
