"""The table of a Python function, found by calling it on every input."""

import inspect
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import product
from numbers import Integral

import numpy as np

from deutsch_cli.api.logs import log_warnings
from deutsch_cli.errors import InputError
from deutsch_cli.formats.source import Source
from deutsch_cli.functions import BooleanFunction, default_inputs
from deutsch_cli.text import elided

_POSITIONAL = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)


def from_callable(
    f: Callable[..., object], inputs: int | Sequence[str] | None = None
) -> BooleanFunction:
    """The function that `f` computes, which returns 0, 1 or a bool.

    `f` has one parameter for each bit, leftmost first. With `inputs`, which is how many bits
    there are or their names, `f` takes the whole input as one integer x.
    """
    source = Source(f"<{getattr(f, '__name__', 'function').strip('<>')}>", b"")
    if not callable(f):
        raise source.error("", f"{type(f).__name__} cannot be called. Give a def or a lambda.")
    names = _parameters(source, f) if inputs is None else _names(source, inputs)
    source.check_size("", len(names))
    calls = product((0, 1), repeat=len(names)) if inputs is None else zip(range(1 << len(names)))
    bits = np.fromiter(_values(source, f, calls), dtype=np.uint8)
    log_warnings(source.warnings)
    return replace(source.function(bits[None], names), warnings=tuple(source.warnings))


def _parameters(source: Source, f: Callable[..., object]) -> list[str]:
    try:
        parameters = [*inspect.signature(f).parameters.values()]
    except (TypeError, ValueError):
        parameters = None
    if parameters is None or any(each.kind == each.VAR_POSITIONAL for each in parameters):
        raise source.error(
            "",
            "its parameters do not say how many inputs there are. Name each, as in "
            "lambda a, b: a ^ b, or use from_callable(f, inputs=2) for an f of one integer.",
        )
    positional = [each for each in parameters if each.kind in _POSITIONAL]
    for each in positional:
        if each.default is not each.empty:
            source.warn("", f"{each.name} keeps its default. Remove that to make it an input.")
    return [each.name for each in positional if each.default is each.empty]


def _names(source: Source, inputs: object) -> Sequence[str]:
    if isinstance(inputs, Integral):
        source.check_size("", int(inputs))
        return default_inputs(int(inputs))
    if isinstance(inputs, list | tuple) and len({*map(str, inputs)}) == len(inputs):
        return [*map(str, inputs)]
    raise source.error("", "inputs must be a number, or a list of different names.")


def _values(
    source: Source, f: Callable[..., object], calls: Iterator[tuple[int, ...]]
) -> Iterator[int]:
    for arguments in calls:
        try:
            value = f(*arguments)
        except Exception as error:
            problem = f"it raised {type(error).__name__}: {error}. Make it return 0 or 1."
            raise source.error(_call(arguments), problem) from error
        if not isinstance(value, Integral | np.bool_) or value not in (0, 1):
            raise _no_bit(source, arguments, value)
        yield bool(value)


def _no_bit(source: Source, arguments: tuple[int, ...], value: object) -> InputError:
    fix = "Return 0, 1 or a bool."
    if isinstance(value, Integral) and int(value) < 0:
        fix = "In Python, ~a is -1 or -2. Write (not a) or (1 - a) for NOT."
    elif isinstance(value, Integral):
        fix = "Return 0 or 1, perhaps with % 2. For several outputs, give a list of the values."
    return source.error(_call(arguments), f"it returned {elided(repr(value), 40)}. {fix}")


def _call(arguments: tuple[int, ...]) -> str:
    return f"at f({', '.join(map(str, arguments))})"
