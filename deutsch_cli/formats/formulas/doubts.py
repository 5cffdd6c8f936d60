"""Where a formula has a second reading: a warning if one of them is usual, else a refusal."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import pairwise

from deutsch_cli.formats.formulas import words
from deutsch_cli.formats.formulas.products import MACRONS, has_and, is_engineers, shown_product
from deutsch_cli.formats.formulas.statements import Statement
from deutsch_cli.formats.formulas.tokens import Token
from deutsch_cli.formats.formulas.words import INDEX, LETTER, Look
from deutsch_cli.formats.source import quoted
from deutsch_cli.text import listed

_NAMED = "To keep it an input, name the inputs with --inputs."
_LOOK_ALIKES = {
    rf"{LETTER}{INDEX}?(?:v{LETTER}{INDEX}?)++|[a-z](?:V[a-z])++": "If v means OR, write |.",
    rf".*[{MACRONS}].*|.+_bar": "If the bar means NOT, write ~ before the name.",
    r".*[⁰¹²³⁴-⁹].*": "A formula has no powers; a bit is its own square.",
    r"(?:not_?[A-Z]|NOT[a-z]|[A-Z](?:and|x?or)[A-Z]|[a-z](?:AND|X?OR)[a-z])\d*": (
        "If it holds an operator, put blanks around that."
    ),
}
_CONSTANTS = {"T": ("true", 1, "SU"), "F": ("false", 0, "EG")}  # and the letters beside each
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
    """Is this like self.a ^ self.b?"""
    owners = [before.text for before, token in pairwise(tokens) if token.text == "."]
    return "+" not in kinds and any(owner.isalpha() and len(owner) > 1 for owner in owners)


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
    counts = "1" in signs or ("0" in signs and not signs.keys().isdisjoint(("==", "!=")))
    if counts and not all(t.text[0].isupper() for t in tokens if t.kind == "name"):
        raise signs["+"].error(
            'with a number in the formula, "+" may be OR or a sum. Write | for OR, or for XOR '
            'write ^ or end with "mod 2".'
        )


def check_equation(statement: Statement) -> None:
    """An = that follows no name says that two formulas agree, unless it may name an output."""
    tokens, depth = statement.tokens, 0
    for i, token in enumerate(tokens if any(t.kind == "=" for t in tokens) else ()):
        depth += (token.kind == "(") - (token.kind == ")")
        if token.kind != "=" or depth:
            continue
        sides = [{t.text for t in side if t.kind == "name"} for side in (tokens[:i], tokens[i:])]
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


def check_names(uses: Mapping[str, Token], tokens: Sequence[Token], defined: Iterable[str]) -> None:
    """Warn of undeclared inputs that may be something else."""
    guesses = {name: guess for name in uses if (guess := _look_alike(name, uses))}
    for guess, name in {guess: name for name, guess in reversed(guesses.items())}.items():
        uses[name].warn(f"{quoted(name)} was read as one input. {guess} {_NAMED}")
    if doubtful := [name for name in _possible_products(uses, tokens) if name not in guesses]:
        name = doubtful[0]
        uses[name].warn(
            f"{listed(map(quoted, doubtful), len(doubtful), 4)} "
            f"{'were each' if doubtful[1:] else 'was'} read as one input. For a product, write "
            f"{shown_product(name)}. To settle it either way, name the inputs with --inputs."
        )
    _check_twins(uses)
    _check_numbering(uses, defined)


def _look_alike(name: str, names: Collection[str]) -> str | None:
    if name in _CONSTANTS:
        word, value, neighbours = _CONSTANTS[name]
        in_a_run = any(letter in names for letter in neighbours)
        return None if in_a_run else f"If it means {word}, write {value}."
    if len(name) == 1 and name.isascii():
        return None
    if re.fullmatch(r"[mM]\d+", name) and all(other[0] == name[0] for other in names):
        return 'For a minterm or a maxterm, name the inputs first, as in "F(A,B,C) =".'
    guesses = (guess for pattern, guess in _LOOK_ALIKES.items() if re.fullmatch(pattern, name))
    return next(guesses, None)


def _possible_products(names: Collection[str], tokens: Sequence[Token]) -> list[str]:
    if not (several := [name for name in names if len(words.letters(name)) > 1]):
        return []
    looks, engineers = words.looks(names), is_engineers(tokens)
    if has_and([token for token in tokens if token.text]):
        short = (name for name in several if looks[name] is Look.PRODUCT)
        return [name for name in short if _has_familiar_factors(name, names, engineers)]
    if engineers:
        return []
    in_code = any(token.kind in ("?", "if", "call", "==", "!=") for token in tokens)
    stems = Counter(map(words.stem_of, names))
    return [
        name
        for name in several
        if looks[name] is not Look.WORD
        and not (looks[name] is Look.SIGNAL and (in_code or words.is_numbered_word(name)))
        and not (looks[name] is Look.UNSURE and stems[words.stem_of(name)] > 1)
    ]


def _has_familiar_factors(name: str, names: Collection[str], engineers: bool) -> bool:
    """Beside a written AND, a word is a name unless two signs speak for a product."""
    known = [factor in names for factor in words.factors(name)]
    return all(known) or any(known) + engineers + words.are_neighbours(name) > 1


def _check_twins(uses: Mapping[str, Token]) -> None:
    seen: dict[str, str] = {}
    for name, token in uses.items():
        if (twin := seen.setdefault(words.spelled(name).casefold(), name)) != name:
            token.warn(
                f"{quoted(twin)} and {quoted(name)} were read as two inputs. If they are one, "
                "spell them alike; if not, name the inputs with --inputs."
            )
            return


def _check_numbering(uses: Mapping[str, Token], defined: Iterable[str]) -> None:
    """Numbers may start at 0 or 1. Beside other stems, as in a3 & b3, they may start anywhere."""
    numbered: dict[str, dict[int, str]] = {}
    for name in (*defined, *uses):
        if (number := words.stem_and_number(name)[1]) is not None:
            numbered.setdefault(words.stem_of(name), {})[number] = name
    for stem, names in numbered.items():
        alone = len(names) == len(uses)
        for low, high in pairwise(sorted({*names, *[0] * alone})):
            if high > low + 1 and names[high] in uses:
                uses[names[high]].warn(
                    f"the numbering skips {stem}{low + 1}, and only the names that are used became "
                    "inputs. To add the others or to confirm, list the inputs with --inputs."
                )
                return
