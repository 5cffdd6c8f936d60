"""BLIF, and the formats that stay networks past 24 inputs."""

import json
import random
from functools import reduce
from operator import or_, xor

import pytest

from deutsch_cli.errors import InputError
from deutsch_cli.formats import netlists, read_bytes
from deutsch_cli.formats.source import Roles
from deutsch_cli.functions import BooleanFunction, table_text


def read(text, inputs=None):
    roles = Roles(inputs and tuple(inputs.split(",")))
    return read_bytes(text.replace(" / ", "\n").encode(), "f", None, roles).function


def tables(function):
    return " ".join(map(table_text, function.table))


MODEL = ".model m / .inputs a b / .outputs f / "


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (MODEL + ".names a b f / 10 1 / .end", "0010"),
        (MODEL + ".names t b f / 1- 0 / -0 0 / .names a t # later / 1 1", "0100"),
        (".inputs a \\ /  b / .outputs z one b / .names z / .names one / 1", "0000 1111 0101"),
        (MODEL + ".area 3 / .conn b f", "0101"),
        (MODEL + ".names a f / 1 1 / .exdc / .inputs a b / .names a b f / 01 1 / .end", "0-11"),
    ],
)
def test_blif(text, expected):
    function = read(text)
    assert (tables(function), function.inputs, function.warnings) == (expected, ("a", "b"), ())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MODEL + ".latch a f 0", "line 4: .latch declares a latch"),
        (MODEL + ".subckt and x=a y=b z=f", "a subcircuit"),
        (MODEL + ".names a g f / 11 1 / .names f g / 1 1", "a cycle through"),
        (MODEL + ".names a g f / 11 1", 'line 4: the net "g" is never defined'),
        (MODEL + ".names a g / 1 1", 'the net "f" is never defined'),
        (MODEL + ".names a f / 1 1 / .names b f / 1 1", "defined here and on line 4"),
        (MODEL + ".names a f / 1 1 / .names a b / 1 1", '"b" is an input'),
        (MODEL + ".names a b f / 11 1 / 00 0", "List only one kind"),
        (MODEL + ".names a b f / 1 1", "line 5"),
        (MODEL + "11 1", "belongs to no net"),
        ("module m(a, y); / assign y = ~a; / endmodule", "Verilog.*ABC or Yosys"),
        ("aag 3 2 0 1 1 / 2 / 4 / 6 / 6 2 4", "AIGER.*ABC or Yosys"),
        ("# c2 / INPUT(a) / OUTPUT(y) / y = NOT(a)", "bench.*ABC or Yosys"),
        (".i 1025 / .o 1", "line 1: 1,025 inputs are past the limit of 1,024"),
        ("p cnf 30 100001 / 1 0", "limit of 100,000 cubes"),
        (f".i 1000 / .o 1 / {('1' * 1000 + ' 1 / ') * 501}", "limit of 500,000 gates"),
        (f".i 30 / .o 1 / .type fr / 1{'-' * 29} 1 / {'-' * 29}0 0", "line 5: .* as 1 on line 4"),
    ],
    ids=lambda value: value[-30:],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (".i 1 / .o 1 / 1 1 / .e / 0 1", "line 5: skipped"),
        (".i 1 / .o 1 / .p 2 / 1 1", ".p declares"),
        (".i 1 / .o 1 / .phase 0 / 1 1", "skipped .phase"),
        (".i 1 / .o 1 / .tpye fr / 1 1", "may change the function"),
        ("p cnf 1 1 / 1 0 / % / -1 0", "line 4: skipped"),
        ("p cnf 1 1 / 1 0 / 1 -1 0", "all 2 in the file"),
        (".inputs a / .outputs a / .end / .model other", "only the first was read"),
        (".inputs a / .outputs a / .end / .names a g", "follows .end"),
        (".inputs a / .outputs a / .invert a", "unknown keyword"),
        (".i 1 / .o 1 / .phase 1 / .p 1 / 1 1 / .e / Written by hand.", None),
        ("p cnf 1 1 / 1 0 / % / 0", None),
    ],
)
def test_what_is_skipped_is_reported_if_it_could_matter(text, warning):
    function = read(text)
    assert tables(function) == "01"
    assert [warning in said for said in function.warnings] == [True] * bool(warning)


@pytest.mark.parametrize(
    ("text", "inputs", "expected"),
    [
        (".i 2 / .o 1 / .ilb a b / 10 1", "b,a", "0100"),
        (".i 2 / .o 1 / 10 1", "p,q", "0010"),
        ("p cnf 2 2 / 1 0 -2 0", "2,1", "0100"),
        (MODEL + ".names a b f / 10 1", "b,a", "0100"),
        ('{"inputs": ["a", "b"], "ones": [2]}', "b,a", "0100"),
    ],
)
def test_the_inputs_option_orders_or_names_the_columns(text, inputs, expected):
    assert tables(read(text, inputs)) == expected
    with pytest.raises(InputError, match="--inputs"):
        read(text, "a,b,c")


def random_files(rng, width):
    cubes = ["".join(rng.choices("01-", k=width)) for _ in range(6)]
    for kind in ("f", "fd", "fr", "fdr", "esop"):
        # The first input tells the rows that give 1 from those that give 0, so none conflict.
        rows = (
            f"{v}{cube[1:]} {v}{rng.choice(v + '-~')}" for cube in cubes for v in rng.choice("01")
        )
        yield f".i {width} / .o 2 / .type {kind} / " + " / ".join(rows)
    clauses = (f"{rng.randint(1, width)} -{rng.randint(1, width)} 0" for _ in range(4))
    yield f"p cnf {width} 4 / " + " / ".join(clauses)
    yield json.dumps({"inputs": width, "ones": [*cubes[:3], 5], "dont_cares": cubes[3:4]})


@pytest.mark.parametrize("seed", range(8))
def test_a_network_is_the_function_that_a_table_would_be(seed, monkeypatch):
    for text in random_files(random.Random(seed), 5):
        with monkeypatch.context() as patch:
            patch.setattr(netlists, "MAX_INPUTS", 2)
            wide = read(text)
        assert not isinstance(wide, BooleanFunction)
        assert tables(wide.as_table()) == tables(read(text)), text


def test_wide_files_are_never_tabulated():
    rng, names = random.Random(0), [f"x{i}" for i in range(1024)]
    parity = read(json.dumps({"expression": " ^ ".join(names)}))
    any_of = read(f"p cnf 1024 1 / {' '.join(map(str, range(1, 1025)))} 0")
    marked = read(json.dumps({"inputs": 1024, "ones": [5]}))
    first = read(f".inputs {' '.join(names)} / .outputs f / .names x0 f / 1 1")
    for x in (0, 5, rng.getrandbits(1024), 1 << 1023):
        bits = [x >> i & 1 for i in range(1024)]
        found = [function(x) for function in (parity, any_of, marked, first)]
        assert found == [reduce(xor, bits), reduce(or_, bits), x == 5, bits[-1]]


def test_two_wide_definitions_must_agree():
    document = {"inputs": 30, "ones": ["-" * 28 + "11"]}
    assert read(json.dumps(document | {"expression": "x0x1"})).ones == 1 << 28
    with pytest.raises(InputError, match="different functions"):
        read(json.dumps(document | {"expression": "x0x2"}))
