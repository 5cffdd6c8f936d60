"""From formulas to a function: statements, then signs, names, trees and gates."""

import re
from collections.abc import Sequence
from dataclasses import replace

from deutsch_cli.formats.formulas import doubts, inputs, products, signs, sums
from deutsch_cli.formats.formulas.gates import Gates
from deutsch_cli.formats.formulas.passages import NAME, Passage
from deutsch_cli.formats.formulas.statements import Script, Statement
from deutsch_cli.formats.netlists import MAX_GATES, asked_inputs, check_size, check_work
from deutsch_cli.formats.source import Source, quoted
from deutsch_cli.functions import MAX_INPUTS, Function
from deutsch_cli.text import listed


def read(
    source: Source, texts: Sequence[tuple[str, str]], given: Sequence[str], outputs: Sequence[str]
) -> Function:
    script = Script(inputs=[*given])
    for place, text in texts:
        passage = Passage(source, place, text)
        _check_length(passage)
        script.read(passage)
    statements = script.statements
    sums.merge_dont_cares(statements)
    script.drop_arguments()
    in_lines = len(statements) > len(texts)
    if in_lines and {*outputs} <= {statement.name for statement in statements}:
        script.outputs = [*outputs] or script.outputs
    elif not in_lines and len(outputs) == len(statements) > 1:
        for statement, name in zip(statements, outputs, strict=True):
            statement.name = name
    gates = _gates(source, script, in_lines)
    chosen = _outputs(source, script)
    names = [statements[j].name for j in chosen] if in_lines else ()
    function = gates.function(chosen, outputs if len(outputs) == len(chosen) else names)
    return replace(function, formulas=tuple(gates.formulas[j] for j in chosen))


def _check_length(passage: Passage) -> None:
    """Refuse a formula that is plainly wide and past the limit on gates, before it is split."""
    text = passage.text
    if len(text) > MAX_GATES and len({*re.findall(NAME, text[:MAX_GATES])}) > 2 * MAX_INPUTS:
        signs = sum(text.count(sign) - text.count(2 * sign) for sign in "&|^+*")
        check_work(passage.source, passage.place, signs)


def _gates(source: Source, script: Script, in_lines: bool) -> Gates:
    statements = script.statements
    declared = inputs.declared_inputs(source, statements, script.inputs)
    names = _known_inputs(source, statements, declared)
    defined = _definitions(statements, names, in_lines)
    numbering = [inputs.own_inputs(statement) or declared or names for statement in statements]
    for statement in statements:
        sums.split_dont_cares(statement)
        statement.tokens = signs.settled(statement.tokens, {*names, *defined})
    if names:
        inputs.resolve(statements, names, defined)
    else:
        sums.refuse_lists(statements)
        names = _inferred(source, statements, defined)
    check_size(source, statements[0].tokens[0].passage.place, len(names), len(statements))
    gates = Gates(source, names, defined)
    for statement, variables in zip(statements, numbering, strict=True):
        doubts.check_equation(statement)
        gates.add(statement, variables)
    return gates


def _known_inputs(
    source: Source, statements: Sequence[Statement], declared: tuple[str, ...]
) -> tuple[str, ...]:
    """--inputs has the last word. A bare count gives way to the formula's own names."""
    asked = asked_inputs(source)
    if asked == source.roles.inputs or not asked:
        return asked or declared
    if len(declared) == len(asked):
        return declared
    return asked if declared or inputs.fits(statements, asked) else ()


def _inferred(
    source: Source, statements: Sequence[Statement], defined: set[str]
) -> tuple[str, ...]:
    names = tuple(inputs.infer(source, statements, defined))
    first = statements[0].tokens[0]
    if (asked := asked_inputs(source)) and len(asked) != len(names):
        raise source.error(
            "--inputs",
            f"{len(asked):,} stands for x{len(asked) - 1} to x0, but the formula has "
            f"{listed(names, len(names))}. List the inputs by name, with commas.",
        )
    if not names:
        if first.kind == "(" and all(token.kind != ")" for token in statements[0].tokens):
            raise first.error("this bracket is never closed, and holds no name. Write a formula.")
        raise first.error(
            'the function has no inputs. Name them, as in "f(a,b) =", or add --inputs N.'
        )
    if len(statements) == 1:
        doubts.check_label(statements[0], names)
    return names


def _definitions(statements: Sequence[Statement], names: Sequence[str], in_lines: bool) -> set[str]:
    """The outputs that later formulas may use by name."""
    if in_lines:
        _require_own_names(statements, names)
    elif not names:
        _warn_of_reuse(statements)
    labels = {statement.name for statement in statements} - {"", *names}
    return labels if in_lines or (names and len(statements) > 1) else set()


def _require_own_names(statements: Sequence[Statement], names: Sequence[str]) -> None:
    taken = {"", *names}
    for statement in statements:
        if statement.name in taken:
            problem = (
                f"the name {quoted(statement.name)} is taken"
                if statement.name
                else "it has no name"
            )
            raise statement.tokens[0].error(f"{problem}. Give each formula a name of its own.")
        taken.add(statement.name)


def _warn_of_reuse(statements: Sequence[Statement]) -> None:
    earlier, used = set[str](), set[str]()
    for statement in statements:
        uses = products.first_uses(statement.tokens)
        if name := next((name for name in uses if name in earlier - used), None):
            uses[name].warn(
                f"{quoted(name)} was read as an input, though an output has that name. To use the "
                'output, or to confirm, list the inputs under "inputs".'
            )
        used |= uses.keys()
        earlier.add(statement.name)


def _outputs(source: Source, script: Script) -> list[int]:
    """The statements that are outputs, in order."""
    places = {statement.name: j for j, statement in enumerate(script.statements)}
    if missing := [name for name in script.outputs if name not in places]:
        raise source.error(
            "", f'the output {quoted(missing[0])} has no formula. Add "{missing[0]} = ...".'
        )
    shown = [j for j, statement in enumerate(script.statements) if not statement.wire]
    return [places[name] for name in script.outputs] or shown or [len(script.statements) - 1]
