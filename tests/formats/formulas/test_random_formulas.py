"""Random formulas, printed in each notation with as few brackets as it needs, read back equal."""

import operator
import random
from itertools import product

import pytest

from deutsch_cli.errors import InputError
from deutsch_cli.formats import read_bytes, read_option

MEANINGS = {
    "not": lambda a: 1 - a,
    "and": operator.and_,
    "xor": operator.xor,
    "or": operator.or_,
    "nand": lambda a, b: 1 - (a & b),
    "nor": lambda a, b: 1 - (a | b),
    "xnor": lambda a, b: 1 - (a ^ b),
    "implies": lambda a, b: int(a <= b),
    "choose": lambda s, a, b: a if s else b,
}
ARITY = {"not": 1, "choose": 3}

# A gate is (pattern, binding, least binding of each operand that needs no brackets).
PRIME = ("{}'", 8, 8)


def prefix(sign):
    return sign + "{}", 8, 8


def call(name, count):
    return f"{name}({', '.join(['{}'] * count)})", 9, *[0] * count


def infix(sign, binding):
    return f"{{}}{sign}{{}}", binding, binding, binding + 1


def arrow(sign):
    return f"{{}} {sign} {{}}", 2, 3, 2


def alone(sign):
    return f"{{}} {sign} {{}}", 1, 8, 8


NOTATIONS = {
    "plain": (
        "{}",
        "a b c d",
        {"not": prefix("~"), "and": infix(" & ", 6), "xor": infix("^", 5), "or": infix(" | ", 4)},
    ),
    "words": (
        "out = {}",
        "door light motor window",
        {"not": prefix("NOT "), "and": infix(" AND ", 6), "or": infix(" OR ", 4)}
        | {"xor": infix(" XOR ", 5), "nand": alone("NAND"), "nor": alone("NOR")}
        | {"xnor": alone("XNOR")},
    ),
    "engineers": (
        "F(A,B,C,D) = {}",
        "A B C D",
        {"not": PRIME, "and": infix("", 7), "or": infix(" + ", 4), "xor": alone("⊕")},
    ),
    "undeclared products": (
        "A'A + {}",
        "A B C D",
        {"not": PRIME, "and": infix("", 7), "or": infix(" + ", 4)},
    ),
    "dots": ("{}", "w x y z", {"not": prefix("/"), "and": infix("·", 7), "or": infix("+", 4)}),
    "logicians": (
        "{}",
        "p q r s",
        {"not": prefix("¬"), "and": infix(" ∧ ", 6), "or": infix(" ∨ ", 4)}
        | {"implies": arrow("→"), "xnor": infix(" ↔ ", 1)},
    ),
    "typed logic": (
        "{}",
        "p q r s",
        {"not": prefix("~"), "and": infix(" /\\ ", 6), "or": infix(" \\/ ", 4)}
        | {"implies": arrow("=>"), "xnor": infix(" <-> ", 1)},
    ),
    "notes": (
        "f(x) = {}",
        "x₃ x₂ x₁ x₀",
        {"not": prefix("¬"), "and": infix("", 7), "xor": infix(" ⊕ ", 5)},
    ),
    "mod 2": (
        "f(x) = ({}) mod 2",
        "x3 x2 x1 x0",
        {"not": ("1 + {}", 5, 6), "and": infix("", 7), "xor": infix(" + ", 5)},
    ),
    "latex": (
        "$f(x_1, x_2, x_3, x_4) = {}$",
        "x_{1} x_{2} x_3 x_4",
        {"not": (r"\overline{{{}}}", 8, 0), "and": infix(r" \cdot ", 7)}
        | {"xor": infix(r" \oplus ", 5), "or": infix(r" \lor ", 4), "implies": arrow(r"\to")},
    ),
    "python": (
        "lambda d, c, b, a: {}",
        "d c b a",
        {"not": ("not {}", 4, 4), "and": infix(" and ", 3), "or": infix(" or ", 2)}
        | {"xor": ("{} != {}", 5, 8, 8), "xnor": ("{} == {}", 5, 8, 8)}
        | {"choose": ("{1} if {0} else {2}", 1, 2, 2, 1)},
    ),
    "verilog": (
        "assign y = {};",
        "x[3] x[2] x[1] x[0]",
        {"not": prefix("!"), "and": infix(" & ", 6), "xor": infix(" ^ ", 5)}
        | {
            "xnor": infix(" ~^ ", 5),
            "or": infix(" || ", 4),
            "choose": ("{} ? {} : {}", 1, 2, 1, 1),
        },
    ),
    "calls": (
        "{}",
        "a b c d",
        {gate: call(gate.title(), ARITY.get(gate, 2)) for gate in MEANINGS if gate != "choose"}
        | {"choose": call("ITE", 3)},
    ),
}


def random_tree(rng, gates, depth):
    if not depth or rng.random() < 0.1:
        return rng.randrange(4)
    gate = rng.choice(gates)
    return gate, *(random_tree(rng, gates, depth - 1) for _ in range(ARITY.get(gate, 2)))


def value(tree, row):
    if isinstance(tree, int):
        return row[tree]
    return MEANINGS[tree[0]](*(value(operand, row) for operand in tree[1:]))


def leaves(tree):
    return {tree} if isinstance(tree, int) else set().union(*map(leaves, tree[1:]))


def printed(tree, names, gates, least=0):
    if isinstance(tree, int):
        return names[tree]
    pattern, binding, *needs = gates[tree[0]]
    operands = zip(tree[1:], needs, strict=True)
    text = pattern.format(*(printed(operand, names, gates, need) for operand, need in operands))
    return text if binding >= least else f"({text})"


@pytest.mark.parametrize("notation", NOTATIONS)
def test_random_formulas_read_back_equal(notation):
    frame, names, gates = NOTATIONS[notation]
    rng = random.Random(notation)
    trees = (random_tree(rng, [*gates], rng.randint(2, 5)) for _ in range(150))
    for tree in (tree for tree in trees if len(leaves(tree)) == 4):
        text = frame.format(printed(tree, names.split(), gates))
        expected = [value(tree, row) for row in product((0, 1), repeat=4)]
        function = read_bytes(text.encode(), "f.txt").function
        assert (function.bits.tolist(), function.warnings) == (expected, ()), text
        echo = f"f({','.join(function.inputs)}) = {function.formulas[0]}"
        again = read_bytes(echo.encode(), "f.txt").function
        assert (again.bits.tolist(), again.warnings) == (expected, ()), echo


@pytest.mark.parametrize(("sign", "listed"), [("Σm", 1), ("ΠM", 0)])
def test_random_lists_of_minterms_read_back_equal(sign, listed):
    rng = random.Random(sign)
    for _ in range(30):
        table = rng.choices((0, 1, 2), k=16)
        rows, free = (",".join(str(x) for x in range(16) if table[x] == v) for v in (listed, 2))
        text = f"F(w,x,y,z) = {sign}({rows}) + d({free})"
        assert read_bytes(text.encode(), "f.txt").function.bits.tolist() == table


def test_any_string_of_tokens_is_read_or_refused_with_a_place():
    pieces = "a b AB x0x1 v T sel ' ~ ! - / + * . & ^ | ( ) [ ] , ; ? : = == -> 0 1 if else nand "
    pieces += r"And( not mod2 %2 Σm(1) d(0) m1 f= g(a,b)= f(x)= lambda \bar { } Ā ̅ # $ inputs:"
    rng, read = random.Random(0), 0
    for _ in range(4000):
        chosen = rng.choices([*pieces.split(), "\n", *"ab" * 8], k=rng.randint(1, 6))
        text = rng.choice(["", " "]).join(chosen)
        try:
            read += len(read_option(text, "expression", "typed").function.formulas)
        except InputError as refusal:
            assert str(refusal).startswith("typed")
    assert read > 200
