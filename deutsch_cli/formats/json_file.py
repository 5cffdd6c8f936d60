"""Oracle files in JSON: a table as a string, a list or a map, an expression, or the ones."""

import json
import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from deutsch_cli.formats import formulas, netlists
from deutsch_cli.formats.bit_strings import clean_bits
from deutsch_cli.formats.json_syntax import parse_json
from deutsch_cli.formats.rows import Rows, to_matrix
from deutsch_cli.formats.source import Source, quoted
from deutsch_cli.formats.tables import read_records
from deutsch_cli.formats.tables.cells import bits_of
from deutsch_cli.functions import (
    Bits,
    BooleanFunction,
    Function,
    default_inputs,
    default_outputs,
    table_text,
)
from deutsch_cli.text import bit_string, counted

SIGNATURE = re.compile(r'\s*+(?://.*+\s*+)*+(?:\{|\[\s*+(?:[\[\]{"\d]|true|false))')

_DEFINITIONS = ("truth_table", "expression", "ones")
_KEYS = (*_DEFINITIONS, "name", "description", "inputs", "outputs")


def read_json(source: Source) -> Function:
    document = parse_json(source)
    if not isinstance(document, dict) or _is_bare_map(document):
        return _read_table(source, "", document)
    _check_keys(source, document)
    inputs, outputs = (_names(source, key, document.get(key)) for key in ("inputs", "outputs"))
    first, *others = (
        _define(source, key, document[key], inputs) for key in _DEFINITIONS if key in document
    )
    if any(not netlists.agree(source, first, other) for other in others):
        given = " and ".join(f'"{key}"' for key in _DEFINITIONS if key in document)
        raise source.error("", f"{given} describe different functions. Keep only one of them.")
    for key, names, found in (
        ("inputs", inputs, first.inputs),
        ("outputs", outputs, first.outputs),
    ):
        if names and len(names) != len(found):
            raise source.error(
                f'"{key}"',
                f"it declares {len(names)}, but the table has {len(found)}. Correct one of them.",
            )
    return replace(
        first,
        inputs=first.inputs if source.roles.inputs else inputs or first.inputs,
        outputs=outputs or first.outputs,
        name=_text(document.get("name")) or first.name,
        description=_text(document.get("description")),
    )


def write_json(function: Function) -> str:
    """The text of an oracle file that reads back as `function`, a table or one wide formula."""
    width, outputs = len(function.inputs), len(function.outputs)
    if not isinstance(function, BooleanFunction):
        labels = {"name": function.name, "description": function.description, "inputs": width}
        return json.dumps(labels | {"expression": function.formulas[0]}, indent=2) + "\n"
    text = table_text(function.table.T)
    table: object = text
    if outputs > 1:
        rows = range(1 << width)
        table = {bit_string(x, width): text[x * outputs : (x + 1) * outputs] for x in rows}
    document = {"name": function.name, "description": function.description, "truth_table": table}
    if function.inputs != default_inputs(width):
        document["inputs"] = function.inputs
    if function.outputs != default_outputs(outputs):
        document["outputs"] = function.outputs
    return json.dumps(document, indent=2) + "\n"


def _is_bare_map(document: dict[str, object]) -> bool:
    return not any(key in document for key in _DEFINITIONS) and bool(
        bits_of(next(iter(document), ""))
    )


def _check_keys(source: Source, document: dict[str, object]) -> None:
    for key in (key for key in document if key not in _KEYS):
        from difflib import get_close_matches

        if meant := get_close_matches(key[:40].lower(), _KEYS, n=1, cutoff=0.75):
            raise source.error(f"key {quoted(key)}", f'it is unknown. Did you mean "{meant[0]}"?')
        source.notes.append(f"Skipped the key {quoted(key)}.")
    if not any(key in document for key in _DEFINITIONS):
        raise source.error(
            "", 'no function is given. Add "truth_table", "expression" or "ones" to the object.'
        )


def _names(source: Source, key: str, value: object) -> tuple[str, ...]:
    """The names under "inputs" or "outputs", which may also be a count."""
    if value is None:
        return ()
    if isinstance(value, int | float | str) and re.fullmatch(r"\d{1,18}", _text(value)):
        count = int(_text(value))
        netlists.check_size(source, f'"{key}"', *((count, 1) if key == "inputs" else (1, count)))
        return default_inputs(count) if key == "inputs" else default_outputs(count)
    names = [value] if isinstance(value, str) else value
    if not isinstance(names, list) or not all(name and isinstance(name, str) for name in names):
        raise source.error(f'"{key}"', 'it cannot be read. Give a count, or names like ["a", "b"].')
    if key == "inputs" and len(set(names)) < len(names):
        raise source.error(f'"{key}"', "a name is given twice. Give each input its own.")
    return tuple(names)


def _define(source: Source, key: str, value: object, inputs: Sequence[str]) -> Function:
    place = f'"{key}"'
    if key == "truth_table":
        return _read_table(source, place, value, len(inputs))
    if key == "ones":
        return formulas.from_minterms(source, place, value, inputs)
    texts = [*value.values()] if isinstance(value, dict) else value
    texts = texts if isinstance(texts, list) and texts else [texts]
    outputs = [*value] if isinstance(value, dict) else ()
    return formulas.from_formulas(source, [(place, _text(t)) for t in texts], inputs, outputs)


def _read_table(source: Source, place: str, value: object, inputs: int = 0) -> BooleanFunction:
    if isinstance(value, str):
        bits = clean_bits(source, place, value)
        source.inputs_for(place, len(bits))
        return source.function(to_matrix(bits, len(bits)))
    if isinstance(value, dict) and value:
        return source.function(_read_map(source, value))
    if not isinstance(value, list):
        raise source.error(place, 'this is no table. Write "0110", [0, 1, 1, 0] or {"00": 0, ...}.')
    if value and isinstance(value[0], dict | list):
        return _read_records(source, value, inputs)
    width = source.inputs_for(place, len(value))
    table = _matrix(source, value, lambda row: f"item {row + 1:,}")
    source.check_size(place, width, table.shape[1])
    return source.function(np.ascontiguousarray(table.T))


def _read_map(source: Source, rows: dict[str, object]) -> Bits:
    keys = list(rows)

    def place(row: int) -> str:
        return f"key {quoted(keys[row])}"

    inputs, outputs = _matrix(source, keys, place), _matrix(source, list(rows.values()), place)
    source.check_size(place(0), inputs.shape[1], outputs.shape[1])
    return Rows(source, inputs, outputs, place).assigned()


def _read_records(source: Source, records: list[object], inputs: int) -> BooleanFunction:
    """A list of rows, each an object with the same keys, or a list."""
    names = list(records[0]) if isinstance(records[0], dict) else []
    rows = []
    for number, record in enumerate(records, start=1):
        if names and isinstance(record, dict) and record.keys() == set(names):
            rows.append([_cell(record[name]) for name in names])
        elif not names and isinstance(record, list) and record:
            rows.append([_cell(value) for value in record])
        else:
            raise source.error(
                f"item {number:,}", "its columns are not those of the first row. Make them agree."
            )
    return read_records(source, names, rows, inputs)


def _matrix(
    source: Source, values: Sequence[object], place: Callable[[int], str], width: int = 0
) -> Bits:
    """Values of one width, each a bit or a string of bits."""
    rows = []
    for row, value in enumerate(values):
        cell = _cell(value)
        bits = bits_of(cell)
        if not bits or (len(bits) > 1 and not isinstance(value, str | list)):
            raise source.error(
                place(row), f'{quoted(cell)} is no value. Write 0, 1, or bits in quotes like "01".'
            )
        width = width or len(bits)
        if len(bits) != width:
            raise source.error(
                place(row),
                f"{quoted(cell)} has {counted(len(bits), 'bit')} where the table has {width}. "
                "Give every row the same width.",
            )
        rows.append(bits)
    return to_matrix("".join(rows), width)


def _cell(value: object) -> str:
    """A JSON value as the cell of a table, where `null` is a don't-care."""
    if isinstance(value, list):
        return " ".join(map(_cell, value))
    return "-" if value is None else _text(value)


def _text(value: object) -> str:
    whole = isinstance(value, float) and value.is_integer()
    return "" if value is None else str(value).removesuffix(".0" if whole else "")
