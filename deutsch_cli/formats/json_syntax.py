"""JSON text to Python values, with the checks that the standard parser leaves out."""

import json
import re
from functools import partial

import numpy as np

from deutsch_cli.formats.source import MAX_DEPTH, Source, quoted

_STRING = re.compile(r'"(?:[^"\\\n]++|\\.)*+"?')


def parse_json(source: Source) -> object:
    """The file's one JSON value. Deep nesting and a key with two values are errors."""
    _check_depth(source)
    try:
        return json.loads(source.text, object_pairs_hook=partial(_unique, source), strict=False)
    except json.JSONDecodeError as error:
        cut_off = not error.doc[error.pos :].strip() or error.msg.startswith("Unterminated")
        fix = (
            "The file seems cut off: complete it."
            if cut_off
            else "JSON needs double quotes, and allows no comments and no comma before a bracket."
        )
        cause = re.sub("( starting)? at$", "", error.msg[0].lower() + error.msg[1:])
        raise source.error(
            f"line {error.lineno}, column {error.colno}", f"this is not JSON ({cause}). {fix}"
        ) from None
    except ValueError:
        raise source.error("", "a number is too long. Put a string of bits in quotes.") from None


def _unique(source: Source, pairs: list[tuple[str, object]]) -> dict[str, object]:
    values = dict(pairs)
    if len(values) < len(pairs):
        for key, value in pairs:
            if values[key] != value and str(values[key]) != str(value):
                raise source.error(
                    f"key {quoted(key)}", "it is given twice, with two values. Remove one of them."
                )
    return values


def _check_depth(source: Source) -> None:
    if source.text.count("[") + source.text.count("{") <= MAX_DEPTH:
        return
    bare = _STRING.sub("", source.text).encode(errors="replace")
    marks = np.frombuffer(bare.translate(None, bytes(set(range(256)) - set(b"[]{}\n"))), np.uint8)
    steps = np.zeros(256, dtype=np.int8)
    steps[list(b"[{")], steps[list(b"]}")] = 1, -1
    # The sum may wrap around, but only after it has passed the limit.
    too_deep = np.cumsum(steps[marks], dtype=np.int16) > MAX_DEPTH
    if too_deep.any():
        line = np.count_nonzero(marks[: too_deep.argmax()] == ord("\n")) + 1
        raise source.error(
            f"line {line}", f"brackets nest past the limit of {MAX_DEPTH} levels. Use fewer."
        )
