"""Names side by side: where a word is cut into factors, and where an AND goes unwritten."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise

from deutsch_cli.formats.formulas import words
from deutsch_cli.formats.formulas.signs import between_operands
from deutsch_cli.formats.formulas.tokens import ENDS_OPERAND, STARTS_OPERAND, Token
from deutsch_cli.formats.formulas.words import Look
from deutsch_cli.formats.source import quoted

Cuts = Mapping[str, Sequence[str]]  # the names that each word stands for

MACRONS = "ĀāĒēḠḡĪīŌōŪūȲȳ"
_DECLARE = "or name the inputs with --inputs"


def first_uses(tokens: Sequence[Token]) -> dict[str, Token]:
    """Each name, in the order of the formula, with the place at which it first stands."""
    found: dict[str, Token] = {}
    for token in tokens:
        if token.kind == "name" and token.text not in found:
            found[token.text] = token
    return found


def has_and(tokens: Sequence[Token]) -> bool:
    return any(token.kind in ("&", "*") or token.text in ("And", "AND", "and") for token in tokens)


def is_engineers(tokens: Sequence[Token]) -> bool:
    """Does the formula have a +, a prime or a bar, as those do that leave AND unwritten?"""
    return any(t.kind == "'" or t.text in ("+", r"\overline", r"\bar") for t in tokens)


def declared_cut(word: str, names: Mapping[str, str]) -> list[str]:
    """The one way to spell the word with `names`, which are keyed by `spelled`; else nothing."""
    text, lengths = words.spelled(word), {len(name) for name in names}
    ways, last = [1] + [0] * len(text), {}  # to spell text[:end], and where the last name starts
    for end in range(1, len(text) + 1):
        for start in (end - length for length in lengths if length <= end):
            if ways[start] and names.get(text[start:end]):
                ways[end], last[end] = min(2, ways[end] + ways[start]), start
    found, end = [], len(text) if ways[-1] == 1 else 0
    while end:
        found.append(names[text[last[end] : end]])
        end = last[end]
    return found[::-1]


def guessed_cuts(formulas: Sequence[Sequence[Token]], defined: Collection[str]) -> Cuts:
    """The products among the words of formulas whose inputs are not declared."""
    names = first_uses([token for formula in formulas if has_and(formula) for token in formula])
    without_and = [formula for formula in formulas if not has_and(formula)]
    tokens = [token for formula in without_and for token in formula]
    uses = first_uses(tokens)
    numbered = (word for word in (*names, *uses) if words.is_numbered_product(word))
    cuts = {word: words.letters(word) for word in numbered if word not in defined}
    settled = {*cuts, *defined, *(name for name in names if len(name) > 1)}
    looks = words.looks([word for word in uses if word not in settled])
    adjacent = any(any(map(_adjacent, formula, formula[1:])) for formula in without_and)
    if not (adjacent or is_engineers(tokens)):
        return cuts
    has_words = Look.WORD in looks.values()
    for word, look in looks.items():
        if look is Look.PRODUCT and (plain := words.complemented(word, uses)):
            raise uses[word].error(
                f"{quoted(word)} may be NOT {plain}, or the product {shown_product(word)}. "
                f"Write {plain}' for NOT, {_DECLARE}."
            )
        if look is Look.UNSURE or (look is Look.PRODUCT and has_words):
            raise uses[word].error(
                f"{quoted(word)} may be one input, or the product {shown_product(word)}. "
                f"Write & for every AND, {_DECLARE}."
            )
    return cuts | {word: words.factors(word) for word in looks if looks[word] is Look.PRODUCT}


def shown_product(word: str) -> str:
    return quoted(" & ".join(words.letters(word)), 40)


def without_macrons(tokens: list[Token], known: Collection[str]) -> Iterator[Token]:
    """Take a letter such as Ā for A'."""
    for token in tokens:
        if token.kind != "name" or token.text.isascii() or token.text in known:
            yield token
            continue
        parts = re.findall(rf"(.*?)(?:([{MACRONS}])({words.INDEX}?)|$)", token.text)[:-1]
        for i, (start, barred, index) in enumerate(parts):
            text = start + unicodedata.normalize("NFD", barred)[:1] + index
            yield token._replace(text=text, gap="" if i else token.gap)
            if barred:
                yield token._replace(kind="'", text="'", gap="")


def cut(tokens: list[Token], cuts: Cuts) -> list[Token]:
    """The tokens, with one for each factor of a word."""
    if not cuts:
        return tokens
    result = []
    for token in tokens:
        if token.kind == "name" and (names := cuts.get(token.text)):
            result.append(token._replace(text=names[0]))
            result += (token._replace(text=name, gap="") for name in names[1:])
        else:
            result.append(token)
    return result


def with_products(tokens: list[Token], known: Collection[str]) -> list[Token]:
    """Put an AND between operands that stand side by side, or refuse what may be something else."""
    if not any(map(_adjacent, tokens, tokens[1:])):
        return tokens
    _refuse_letters_as_operators(tokens, known)
    result, depth = [tokens[0]], 0
    for i, (before, token) in enumerate(pairwise(tokens), start=1):
        depth += (before.kind == "(") - (before.kind == ")")
        if _adjacent(before, token):
            if problem := _no_product(before, tokens[i : i + 3], depth, known):
                raise token.error(problem)
            result.append(token._replace(kind="*", text=""))
        result.append(token)
    return result


def _adjacent(before: Token, token: Token) -> bool:
    return before.kind in ENDS_OPERAND and token.kind in STARTS_OPERAND


def _no_product(before: Token, rest: list[Token], depth: int, known: Collection[str]) -> str:
    """Why what follows `before` may be no factor; nothing, if it is one."""
    token, kinds, text = rest[0], [t.kind for t in rest], quoted(rest[0].text)
    if token.gap == "\n" and not depth:
        return (
            "this line may go on with the formula above, or start another. Join the lines with "
            'an operator, or write "name = formula" on each.'
        )
    if {before.kind, token.kind} & {"0", "1", "mod"}:
        return f"{text} cannot stand here. Write & (and), ^ (xor) or | (or)."
    if before.text == "\u0305" and not token.gap and rest[1:] and rest[1].text == "\u0305":
        return "the bars run together, so this may be ~(a & b) or ~a & ~b. Write it with ~."
    if token.kind == "~" and token.text in "~!∼" and token.gap and rest[1:] and rest[1].gap:
        return f"{text} may be AND NOT here, or a relation. Write & ~ for the one, or <-> or !=."
    if before.kind == "name" and kinds[::2] == ["(", ")"] and rest[1].text not in known:
        return (
            f"{quoted(before.text + ''.join(t.text for t in rest))} may be a bit, a function's "
            "value or a product. Write a bit as x[0], a product with &, or a table with --table."
        )
    return _no_factor(before, token, known)


def _no_factor(before: Token, token: Token, known: Collection[str]) -> str:
    """Why a word beside an operand may be a function, an operator or prose; nothing, if not."""
    first, second = (
        word.kind == "name" and word.text not in known and not words.is_signal(word.text)
        for word in (before, token)
    )
    if first and token.kind == "(":
        return (
            f"{quoted(before.text)} is no function that is known. Use And, Or, Xor, Not, Nand, "
            "Nor, Xnor, Implies or ITE, or write & for a product."
        )
    if (first or second) and token.gap:
        return (
            f"no operator stands between {quoted(before.text)} and {quoted(token.text)}. "
            f"Write & (and), ^ (xor) or | (or), {_DECLARE}."
        )
    return ""


def _refuse_letters_as_operators(tokens: list[Token], known: Collection[str]) -> None:
    """Refuse the x of "A x B" and the U of "A U B": a spaced letter far from all the others."""
    uses = first_uses(tokens)
    spaced = {a.text for a, b in pairwise(tokens) if a.gap and b.gap and len(a.text) == 1}
    for letter in (word for word in uses if word in spaced and word not in known):
        near = any(abs(ord(word[0]) - ord(letter)) == 1 for word in uses) and letter != "o"
        if not near and between_operands(tokens, letter):
            raise uses[letter].error(
                f'"{letter}" may be an operator, or an input in a product. '
                f"Write & (and), ^ (xor) or | (or), {_DECLARE}."
            )
