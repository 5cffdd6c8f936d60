"""Lists of minterms, maxterms and don't-cares inside a formula: Σm(1,2) + d(3)."""

import re
from collections.abc import Sequence

from deutsch_cli.formats.formulas.statements import Statement
from deutsch_cli.formats.formulas.terms import Term, joined, negated
from deutsch_cli.formats.formulas.tokens import Token
from deutsch_cli.formats.netlists import MAX_CUBES
from deutsch_cli.formats.source import quoted
from deutsch_cli.text import bit_string, counted

_ITEM = r"(\d{1,400})(?:-(\d{1,400}))?"


def is_dont_care(token: Token) -> bool:
    return token.kind == "list" and bool(re.search(r"(?<!pro)dc?\W*[({]", token.text, re.I))


def refuse_lists(statements: Sequence[Statement]) -> None:
    """Refuse any list, since its rows mean nothing while the inputs are unknown."""
    for statement in statements:
        lists = [t for t in (*statement.tokens, statement.free) if t and t.kind == "list"]
        if lists:
            ends = [_span(token, item)[-1] for token in lists for item in _items(token)]
            least = max([1, *ends]).bit_length()
            raise lists[0].error(
                f"this list of minterms does not say how many inputs there are: {least}, or more. "
                f'Put their names first, as in "F(A,B,C) =", or add --inputs {least}.'
            )


def split_dont_cares(statement: Statement) -> None:
    """Take the list of don't-cares off the end of the statement."""
    tokens = statement.tokens
    if len(tokens) < 2 or not is_dont_care(tokens[-1]):
        return
    statement.free = tokens.pop()
    if len(tokens) > 1 and tokens[-1].kind in ("+", "|", "*", "&", ",", ";"):
        tokens.pop()


def merge_dont_cares(statements: list[Statement]) -> None:
    """Take "F = Σm(1,2)" above "d = Σm(3)" for one function, as textbooks write it."""
    if [(s.name.lower(), [t.kind for t in s.tokens[:2]]) for s in statements] in (
        [(name, ["list"]), (free, ["list"])] for name in "fy" for free in ("d", "dc")
    ):
        function, (free,) = statements[0], statements[1].tokens
        if statements[1].parameters in ((), function.parameters) and not _is_product(free):
            function.tokens.append(free._replace(text=f"d({','.join(_items(free))})"))
            statements.pop()


def named_lists(token: Token) -> list[Token]:
    """The lists that a word such as m3 or M0M5 stands for, if it is such a word."""
    if not re.fullmatch(r"m\d+|(?:M\d+)+", token.text):
        return []
    terms = re.findall(r"(\D)(\d+)", token.text)
    return [token._replace(kind="list", text=f"{letter}({number})") for letter, number in terms]


def term_of(token: Token, variables: Sequence[str]) -> Term:
    """A sum of minterms or a product of maxterms. The first variable is the highest bit."""
    if is_dont_care(token):
        raise token.error("don't-cares cannot stand here. Put them last, as in Σm(1,2) + d(3).")
    return canonical(numbers(token, variables), variables, _is_product(token))


def canonical(rows: Sequence[int], variables: Sequence[str], maxterms: bool = False) -> Term:
    outer, inner, plain = "&|0" if maxterms else "|&1"
    terms = []
    for row in rows:
        bits = zip(variables, bit_string(row, len(variables)), strict=True)
        terms.append(joined(inner, [name if bit == plain else negated(name) for name, bit in bits]))
    return joined(outer, terms)


def numbers(token: Token, variables: Sequence[str]) -> list[int]:
    """The rows that the list names: in decimal, as ranges, or all as strings of bits."""
    items, width = _items(token), len(variables)
    if all(len(item) == width and not item.strip("01") for item in items):
        return [int(item, 2) for item in items]
    spans = [_span(token, item) for item in items]
    highest = max((span[-1] for span in spans), default=0)
    if highest >> width:
        raise token.error(
            f"{quoted(str(highest))} is no row of a table of {counted(width, 'input')}. "
            "Correct the number, or name more inputs."
        )
    return [row for span in spans for row in span]


def refuse_overlap(statement: Statement, free: Token, variables: Sequence[str]) -> None:
    if [token.kind for token in statement.tokens[:2]] == ["list"]:
        given = {*numbers(statement.tokens[0], variables)}
        if both := given.intersection(numbers(free, variables)):
            raise free.error(f"{min(both)} is in both lists. Remove it from one of them.")


def _span(token: Token, item: str) -> range:
    found = re.fullmatch(_ITEM, item)
    if not found or (item[0] == "0" and len(found[1]) > 2):
        raise token.error(
            f"{quoted(item)} is no number of a row. Write numbers such as 1, 4, 8-11."
        )
    first, last = int(found[1]), int(found[2] or found[1])
    if not 0 <= last - first < MAX_CUBES:
        raise token.error(
            f"{quoted(item)} is no range of up to {MAX_CUBES:,} rows. Write it like 8-11."
        )
    return range(first, last + 1)


def _items(token: Token) -> list[str]:
    inside = token.text[max(map(token.text.rfind, "({")) + 1 : -1]
    return re.sub(r"\s*+-\s*+", "-", inside).replace(",", " ").split()


def _is_product(token: Token) -> bool:
    return bool(re.match(r"[Π∏]|\\?[pP]|M\W|(?i:max)", token.text))


def length(token: Token) -> int:
    """How many rows the list names, found without listing them."""
    return sum(len(_span(token, item)) if "-" in item else 1 for item in _items(token))
