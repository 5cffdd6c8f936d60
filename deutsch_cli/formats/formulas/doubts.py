"""Signs with a second reading: a warning if one reading is usual, and otherwise a refusal."""

import re
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise

from deutsch_cli.formats.formulas import words
from deutsch_cli.formats.formulas.products import (
    first_uses,
    has_and,
)
from deutsch_cli.formats.formulas.statements import Statement
from deutsch_cli.formats.formulas.tokens import Token
from deutsch_cli.formats.source import quoted

_USUAL_OUTPUTS = ("f", "y", "z")


def check_signs(tokens: Sequence[Token]) -> None:
    """Look for signs that two notations use differently. Products are already written out."""
    signs = {token.text: token for token in reversed(tokens) if token.kind != "name"}
    kinds = {token.kind for token in signs.values()}
    if any(re.fullmatch(r"\\[a-zA-Z]+", text) for text in signs):
        _check_latex(signs)
    if "^" in signs and not has_and(tokens):
        _check_caret(signs)
    if "+" in kinds and not kinds & {"~", "'", "^", "1-"}:
        _check_plus(tokens, signs)
    if "." in signs and (signs.keys() & {"&", "&&", "and"} or _has_attributes(tokens, kinds)):
        raise signs["."].error(
            '"." may be AND here, or part of a name. Write & for every AND, and no dot in a name.'
        )
    if "mod" in kinds and "^" not in kinds and sum(t.kind == "name" for t in tokens) == 1:
        raise tokens[0].error(
            "this may be one bit, or the lowest bit of a whole number. Write x0, and give the "
            "number of bits with --inputs."
        )


def _check_latex(signs: Mapping[str, Token]) -> None:
    if "^" in signs:
        raise signs["^"].error(r'in LaTeX, "^" is a superscript. Write \oplus or \land.')
    if "~" in signs:
        raise signs["~"].error(r'in LaTeX, "~" may be NOT or a blank. Write \neg, or remove it.')


def _has_attributes(tokens: Sequence[Token], kinds: Collection[str]) -> bool:
    """Is this like self.a ^ self.b, or f.json?"""
    beside = (
        t.text for pair in pairwise(tokens) if "." in (pair[0].text, pair[1].text) for t in pair
    )
    return "+" not in kinds and any(re.fullmatch("[a-z]{2,}", word) for word in beside)


def _check_caret(signs: Mapping[str, Token]) -> None:
    """Logicians type ^ for AND, so their other signs cast doubt on it, as does a second XOR."""
    typed = {("|", "v"), ("|", "V"), ("|", "\\/"), ("~", "-")}
    if any(token.kind in ("->", "<->") or token[:2] in typed for token in signs.values()):
        raise signs["^"].error(
            'beside the signs of logic, "^" may be AND or XOR. Write & for AND, or xor for XOR.'
        )
    if signs.keys() & {"¬", "∨", "⊕", "xor", "XOR"}:
        signs["^"].warn('"^" was read as XOR. If it means AND, write &; if not, write xor.')


def _check_plus(tokens: Sequence[Token], signs: Mapping[str, Token]) -> None:
    """A polynomial such as xy + z + 1 has no NOT, and would be a constant if + were OR."""
    compared, capitals = signs.keys() & {"==", "!="}, all(map(str.isupper, first_uses(tokens)))
    if (compared and signs.keys() & {"0", "1"}) or ((compared or "1" in signs) and not capitals):
        raise signs["+"].error(
            'beside a number or a comparison, "+" may be OR or a sum. Write | for OR, or for XOR '
            'write ^ or end with "mod 2".'
        )


def check_equation(statement: Statement) -> None:
    """An = that follows no name says that two formulas agree, unless it may name an output."""
    tokens, depth = statement.tokens, 0
    # A condition holds an = as brackets do, but "if a and b = 0" may be about both.
    in_words = any(token.text.lower() in ("and", "or") for token in tokens)
    opening, closing = ("(", ")") if in_words else ("if", "else")
    for i, token in enumerate(tokens if any(t.kind == "=" for t in tokens) else ()):
        depth += (token.kind in ("(", opening)) - (token.kind in (")", closing))
        if token.kind != "=" or depth:
            continue
        sides = [{t.text for t in side if t.kind == "name"} for side in (tokens[:i], tokens[i:])]
        if [t.kind for t in tokens[:i]] == ["name", "'"] and sides[0] - sides[1]:
            name = tokens[0].text
            raise tokens[1].error(
                f"the prime makes this a formula for NOT {name}. For {name} itself write "
                f'"{name} = (...)\'", and for the formula as it stands leave the prime out.'
            )
        if statement.name or any(len(a) == 1 and b and a - b for a, b in (sides, sides[::-1])):
            raise token.error(
                'this "=" may name the output, or say that two sides are equal. Write one '
                '"name = formula", or <-> for equality.'
            )


def check_label(statement: Statement, inputs: Sequence[str]) -> None:
    """The head of "a = b" or "p = p & q" may be one side of an equation."""
    name, first = statement.name, statement.tokens[0]
    if not name or statement.parameters or name.lower() in _USUAL_OUTPUTS:
        return
    (stem, number), only = words.stem_and_number(name), inputs[0] if len(inputs) == 1 else ""
    siblings = only == chr(ord(name[0]) + 1) if number is None else only.startswith(stem)
    if name in inputs or (siblings and len(stem) == 1):
        first.warn(
            f"{quoted(name + ' =')} was read as the name of the output. If the two sides are to be "
            'equal, write <-> instead; if not, write "f =".'
        )
