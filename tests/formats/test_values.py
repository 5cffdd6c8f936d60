"""Tables as JSON and Python have them, in a file or as values."""

import json

import numpy as np
import pytest

from deutsch_cli.errors import InputError
from deutsch_cli.formats import read_value
from tests.formats.forms import clean, lines, read, tables

ROWS = [[0, 0, 0], [0, 1, 0], [1, 0, 1], [1, 1, 0]]
RECORDS = [dict(zip("abf", row, strict=True)) for row in ROWS]
COLUMNS = {name: [row[name] for row in RECORDS] for name in "abf"}

VALUES = [
    (0, 0, 1, 0),
    [False, False, True, False],
    [[0], [0], [1], [0]],
    [[0, 0, 1, 0]],
    {(a, b): f for a, b, f in ROWS},
    {0: 0, 1: 0, 2: 1, 3: 0},
    {0: 0, 1: 0, 10: 1, 11: 0},
    [((a, b), bool(f)) for a, b, f in ROWS],
    np.array([0, 0, 1, 0], dtype=np.uint8),
    np.array([0.0, 0.0, 1.0, 0.0]),
    np.array(ROWS, dtype=bool),
    [np.int64(bit) for bit in (0, 0, 1, 0)],
    RECORDS,
    COLUMNS,
    {"n": 2, "ones": (2,)},
]


@pytest.mark.parametrize("value", VALUES, ids=range(len(VALUES)))
def test_a_value_reads_like_its_printed_form(value):
    assert tables(read_value(value)) == "0010"
    assert {clean(text) for text in (str(value), f"# mine / table = {value!r}")} == {"0010"}


@pytest.mark.parametrize("value", [{1, 2}, None, 3, b"01", [0, object()], [], [0, 1, 1], [0, 0.5]])
def test_other_values_are_refused(value):
    with pytest.raises(InputError, match=r"^<table>"):
        read_value(value)


def test_a_list_that_holds_itself_is_refused():
    endless = []
    endless.append(endless)
    with pytest.raises(InputError, match="limit of 200 levels"):
        read_value(endless)


@pytest.mark.parametrize(
    "document",
    [
        {name: dict(enumerate(column)) for name, column in COLUMNS.items()},
        dict(enumerate(RECORDS)),
        {"columns": [*"abf"], "index": [0, 1, 2, 3], "data": ROWS},
        {"schema": {"fields": []}, "data": [{"index": i} | row for i, row in enumerate(RECORDS)]},
        {"inputs": [row[:2] for row in ROWS], "outputs": COLUMNS["f"]},
        {"inputs": ["a", "b"], "outputs": COLUMNS["f"]},
        {"headers": [*"abf"], "rows": ROWS},
        [[*"abf"], *ROWS],
        [{"inputs": {"a": a, "b": b}, "output": f} for a, b, f in ROWS],
        [{"f": f, "x": a, "y": b} for a, b, f in ROWS],
        {f"({a}, {b})": f for a, b, f in ROWS},
        {f"{a},{b}": f for a, b, f in ROWS},
        {"name": "mine"} | {f"f({x})": row[2] for x, row in enumerate(ROWS)},
        {"oracle": {"truth_table": "0010"}},
        {"n": 2, "type": "neither", "table": COLUMNS["f"]},
        {"num_qubits": 3, "truth_table": "0010", "minterms": [2]},
        {"n": 2, "expression": "a & ~b"},
        {"var_order": ["b", "a"], "variables": ["a", "b"], "expression": "b & ~a"},
        {"variables": "a b", "maxterms": [0, 1, 3]},
        {"inputs": ["b", "a"], "truth_table": [{"a": b, "b": a, "f": f} for a, b, f in ROWS]},
    ],
)
def test_json_shapes_and_keys(document):
    assert clean(json.dumps(document), "f.json") == "0010"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (" / ".join(map(json.dumps, RECORDS)), "0010"),
        (" / ".join(f"([{a}, {b}], {bool(f)})" for a, b, f in ROWS), "0010"),
        ("X = np.array([[0], [1]]) / y = [1, 0]", "10"),
        ("{{0, 1}, {1, 0}}", "10"),
        ("[3, 0, 0, 2]", "1001 1000"),
        ('{"outputs": 3, "truth_table": {"0": 2, "1": 1}}', "00 10 01"),
        ('{"n": 3, "expression": "x0"}', "01010101"),
        ('{"n": 2, "minterms": [2], "dont_cares": [0]}', "-010"),
        ('{"constant": {"0": 0, "1": 0}, "balanced": {"0": 0, "1": 1}}', "00 01"),
        ('["0110", "0001", "1111"]', "0110 0001 1111"),
    ],
)
def test_printed_values(text, expected):
    assert clean(text) == expected


def test_a_declared_count_makes_a_wide_function():
    function = read('{"num_qubits": 40, "expression": "x0 ^ x1"}').function
    assert (len(function.inputs), function(1), function(3)) == (40, 1, 0)


@pytest.mark.parametrize("count", [2, 2.0, "2"])
@pytest.mark.parametrize("key", ["inputs", "n"])
def test_a_count_may_be_saved_as_text_or_as_a_float(key, count):
    assert clean(json.dumps({key: count, "ones": [1]})) == "0100"


@pytest.mark.parametrize(
    ("frame", "expected"),
    [
        ({"name": "f", "index": ["11", "10", "01", "00"], "data": [0, 1, 0, 0]}, "0010"),
        ({"name": "f", "index": [[1, 0], [0, 0], [0, 1], [1, 1]], "data": [1, 0, 0, 0]}, "0010"),
        ({"columns": ["f"], "index": [3, 2, 1, 0], "data": [[0], [1], [0], [0]]}, "0010"),
        ({"columns": ["s", "c"], "index": ["1", "0"], "data": [[0, 1], [1, 1]]}, "10 11"),
    ],
)
def test_the_index_of_a_frame_may_hold_its_inputs(frame, expected):
    assert clean(json.dumps(frame)) == expected


def test_two_labelled_strings_are_never_joined():
    assert clean("f = 0110 / f = 1001") == "0110 1001"


@pytest.mark.parametrize(
    "text",
    [
        ">>> np.array(tt) / array([[0, 0, 0], /   [0, 1, 0], /   [1, 0, 1], /   [1, 1, 0]])",
        "In [3]: table / Out[3]: [0, 0, 1, 0]",
        ">>> print(t) / [0 0 1 0]",
        ">>> t = [0, 0, / ... 1, 0]",
    ],
)
def test_a_session_at_a_prompt(text):
    assert clean(text) == "0010"


@pytest.mark.parametrize(
    "text",
    [
        ">>> f / [0, 1, 1, 0] / >>> g / [0, 0, 1, 0]",
        "my table / array([[0, 0, 1], /   [0, 1, 0], /   [1, 0, 1], /   [1, 1, 1]])",
    ],
)
def test_what_is_lost_of_printed_values_is_a_warning(text):
    assert read(lines(text)).function.warnings
