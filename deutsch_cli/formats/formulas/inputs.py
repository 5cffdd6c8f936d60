"""Which inputs formulas have, and in what order: as declared, or else as they are used."""

import re
from collections.abc import Collection, Sequence

from deutsch_cli.errors import InputError
from deutsch_cli.formats.formulas import look_alikes, products, sums, words
from deutsch_cli.formats.formulas.statements import Statement
from deutsch_cli.formats.formulas.tokens import Token
from deutsch_cli.formats.netlists import check_size, require_distinct
from deutsch_cli.formats.source import Source, quoted
from deutsch_cli.functions import default_inputs
from deutsch_cli.text import listed


def own_inputs(statement: Statement) -> tuple[str, ...]:
    """The inputs that a head names; none, if it has a whole input, as f(x) = x0 ^ x1 does."""
    parameters = statement.parameters
    used = products.first_uses(statement.tokens) if parameters else {}
    if len(parameters) == 1 and len(parameters[0]) == 1:
        return ()
    if len(parameters) == 1 and (word := parameters[0]) not in used:
        split = words.is_numbered_product(word) or words.looks([word])[word] is words.Look.PRODUCT
        parameters = words.letters(word) if split else parameters
    known = {words.spelled(name): name for name in parameters}
    strays = [word for word in used if not products.declared_cut(word, known)]
    names = {name for word in strays for name in (word, *words.letters(word))}
    stems = {words.stem_of(name) for name in names} - names
    return () if stems.intersection(parameters) else parameters


def declared_inputs(
    source: Source, statements: Sequence[Statement], given: Sequence[str]
) -> tuple[str, ...]:
    """The inputs that the file names: `given` outside its formulas, or in their heads."""
    heads = [(own_inputs(statement), statement.tokens[0]) for statement in statements]
    longest = max((names for names, _ in heads), key=len)
    counted = len(given) == len(longest) and tuple(given) == default_inputs(len(given))
    inputs = longest if counted or not given else tuple(given)
    require_distinct(source, "", inputs)
    for names, token in heads:
        if [name for name in inputs if name in names] != [*names]:
            raise token.error(
                f"its inputs ({listed(names, len(names))}) are not those declared elsewhere "
                f"({listed(inputs, len(inputs))}). Use the same names, in the same order."
            )
    return inputs


def fits(statements: Sequence[Statement], inputs: Sequence[str]) -> bool:
    """Can every word be spelled with these inputs and the statements' own names?"""
    known = _by_spelling([*(statement.name for statement in statements), *inputs])
    uses = products.first_uses([token for s in statements for token in s.tokens])
    return all(products.declared_cut(word, known) for word in uses)


def resolve(
    statements: Sequence[Statement], inputs: Sequence[str], defined: Collection[str]
) -> None:
    """Write each word as the declared names that it stands for."""
    known = {*defined, *inputs}
    spellings = _by_spelling(known)
    for statement in statements:
        tokens = [*products.without_macrons(statement.tokens, known)]
        uses = products.first_uses(tokens)
        cuts = {word: products.declared_cut(word, spellings) for word in uses.keys() - known}
        tokens = products.cut(tokens, cuts)
        if unknown := {word for word, names in cuts.items() if not names}:
            tokens = [
                meant
                for token in tokens
                for meant in (_other_meaning(token, inputs) if token.text in unknown else [token])
            ]
        statement.tokens = products.with_products(tokens, known)


def infer(source: Source, statements: Sequence[Statement], defined: Collection[str]) -> list[str]:
    """The inputs of formulas that declare none, after each word is cut into its names."""
    if products.is_engineers([token for s in statements for token in s.tokens]):
        for statement in statements:
            statement.tokens = [*products.without_macrons(statement.tokens, defined)]
    cuts = products.guessed_cuts([statement.tokens for statement in statements], defined)
    for statement in statements:
        statement.tokens = products.with_products(products.cut(statement.tokens, cuts), defined)
    tokens = [token for statement in statements for token in statement.tokens]
    uses = {name: use for name, use in products.first_uses(tokens).items() if name not in defined}
    check_size(source, tokens[0].passage.place, len(uses) or 1)
    look_alikes.check_names(uses, tokens, defined)
    parameters = max((statement.parameters for statement in statements), key=len)
    _check_inner_product(uses, tokens, parameters)
    if len(parameters) < 2:
        return sorted(uses or parameters, key=_usual_order)
    return _in_registers(uses, parameters)


def _by_spelling(names: Collection[str]) -> dict[str, str]:
    """Names that differ only in how an index is written must be typed exactly, so are left out."""
    found: dict[str, str] = {}
    for name in {name for name in names if re.match(r"[^\W\d]", name)}:
        spelling = words.spelled(name)
        found[spelling] = "" if spelling in found else name
    return found


def _other_meaning(token: Token, inputs: Sequence[str]) -> list[Token]:
    if value := look_alikes.constant_of(token.text, inputs):
        return [token.to(value)]
    if lists := sums.named_lists(token._replace(text=words.spelled(token.text))):
        return lists
    raise _not_an_input(token, inputs)


def _not_an_input(token: Token, inputs: Sequence[str]) -> InputError:
    return token.error(
        f"{quoted(token.text)} is not among the inputs ({listed(inputs, len(inputs))}). "
        "Correct the name, or add it to them."
    )


def _check_inner_product(
    uses: dict[str, Token], tokens: Sequence[Token], parameters: Sequence[str]
) -> None:
    """In s·x and f(x) = a·x, x may be the whole input, and the other name a secret."""
    whole = (
        parameters[0] if len(parameters) == 1 and parameters[0] in uses and len(uses) > 1 else ""
    )
    dotted = any(token.kind == "*" for token in tokens)
    if (dotted and whole) or (not parameters and _is_s_dot_x(tokens)):
        raise uses[whole or "x"].error(
            "this may be a product of single bits, or the inner product of the whole input with a "
            'secret. Name every input, as in "f(s,x) =", or give the secret with --secret BITS.'
        )
    if whole:
        uses[whole].warn(
            f"the head names only {whole}, and every other name was read as an input too. Name "
            'them all, as in "f(x,y) =", or give the secret of f(x) = s·x with --secret BITS.'
        )


def _is_s_dot_x(tokens: Sequence[Token]) -> bool:
    places = [i for i, token in enumerate(tokens) if token.text in ("s", "x")]
    between = tokens[places[0] : places[1] + 1] if len(places) == 2 else ()
    return [token.kind for token in between] == ["name", "*", "name"] and (
        between[0].text != between[2].text
    )


def _in_registers(uses: dict[str, Token], parameters: Sequence[str]) -> list[str]:
    """For f(x, y) = x0 y0 ^ x1 y1: the bits of x, then those of y."""
    registers: dict[str, list[str]] = {parameter: [] for parameter in parameters}
    for name in sorted(uses, key=_usual_order):
        register = name if name in registers else words.stem_of(name)
        if register not in registers:
            raise _not_an_input(uses[name], parameters)
        registers[register].append(name)
    return [name for register, names in registers.items() for name in names or [register]]


def _usual_order(name: str) -> tuple[str, str, int, str]:
    """Alphabetical, but numbered names with one stem go highest first, so that x0 is qubit 0."""
    stem, number = words.stem_and_number(name)
    return stem.casefold(), stem, 1 if number is None else -number, name
