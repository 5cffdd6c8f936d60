"""Statements whose names are settled, made into gates and echoed as they were read."""

from collections.abc import Collection, Sequence
from functools import partial

from deutsch_cli.formats.formulas import doubts, sums
from deutsch_cli.formats.formulas.parser import Parser
from deutsch_cli.formats.formulas.precedence import Dispute
from deutsch_cli.formats.formulas.statements import Statement
from deutsch_cli.formats.formulas.terms import Term, bracketed, signal_of
from deutsch_cli.formats.formulas.tokens import Token
from deutsch_cli.formats.netlists import Netlist, check_work, is_wide
from deutsch_cli.formats.source import Source, quoted
from deutsch_cli.functions import Function
from deutsch_cli.functions.xag import FALSE, TRUE, Signal
from deutsch_cli.text import bit_string, listed

_INLINED = 2000  # characters of a definition that the echo spells out; they can double each line
_SHOWN = 70  # characters of each reading in a message


class Gates:
    """The gates of one statement after another. Later ones may use those that are `defined`."""

    def __init__(self, source: Source, inputs: Sequence[str], defined: Collection[str]) -> None:
        self.formulas: list[str] = []
        self._netlist, self._defined = Netlist(source, inputs), defined
        self._named = {"0": FALSE, "1": TRUE} | dict(
            zip(inputs, self._netlist.columns, strict=True)
        )
        self._meanings: dict[str, str] = {}
        self._signals: list[Signal] = []
        self._dont_cares: list[Signal] = []
        self._written = 0

    def add(self, statement: Statement, variables: Sequence[str]) -> None:
        """Add a statement, in which a minterm's number spells the `variables`."""
        tokens = statement.tokens
        self._count(statement, variables)
        parser = Parser(partial(self._term_of, variables))
        term = parser.parse(tokens)
        doubts.check_signs(tokens)
        signal = signal_of(term, self._netlist, self._named)
        if parser.disputes:
            other = Parser(parser.term_of, contrary=True).parse(tokens)
            self._check_disputes(parser.disputes, term, other)
        formula = bracketed(term, self._meanings)
        free, suffix = self._free(statement, variables)
        self._signals.append(signal)
        self._dont_cares.append(free)
        self.formulas.append(formula + suffix)
        if statement.name in self._defined and not statement.free:
            self._named[statement.name] = signal
            self._meanings[statement.name] = formula if len(formula) <= _INLINED else statement.name

    def function(self, chosen: Sequence[int], outputs: Sequence[str]) -> Function:
        signals, free = ([of[j] for j in chosen] for of in (self._signals, self._dont_cares))
        return self._netlist.function(signals, outputs, free)

    def _count(self, statement: Statement, variables: Sequence[str]) -> None:
        """Refuse too many gates before any is made. A list has a cube for each of its rows."""
        source, first = self._netlist.source, statement.tokens[0]
        lists = [t for t in (*statement.tokens, statement.free) if t and t.kind == "list"]
        if lists and (unknown := [name for name in variables if name not in self._named]):
            raise source.error(
                "--inputs",
                f"it lacks {listed(unknown, len(unknown))}, which the minterms count. "
                "List every input.",
            )
        cubes = sum(map(sums.length, lists))
        self._written += cubes * len(variables)
        if is_wide(self._netlist.width):
            self._written += sum(token.kind == "name" for token in statement.tokens)
        check_work(source, first.passage.place, self._written, cubes)

    def _term_of(self, variables: Sequence[str], token: Token) -> Term:
        if token.kind == "list":
            return sums.term_of(token, variables)
        if token.kind != "name":
            return token.kind
        if token.text not in self._named:
            raise token.error(
                f"{quoted(token.text)} has no value here. Define it on a line above, with no "
                "don't-cares, or if it is an input, give the output another name."
            )
        return token.text

    def _free(self, statement: Statement, variables: Sequence[str]) -> tuple[Signal, str]:
        """Where the statement has no value, and their echo, numbered over all the inputs."""
        if not (token := statement.free):
            return FALSE, ""
        inputs = self._netlist.inputs
        if len(variables) != len(inputs):
            raise token.error("these don't-cares leave out some inputs. Name them all in the head.")
        sums.refuse_overlap(statement, token, variables)
        rows, places = sums.numbers(token, variables), [*map(variables.index, inputs)]
        spelled = (bit_string(row, len(inputs)) for row in rows)
        echo = ",".join(str(int("".join(bits[i] for i in places), 2)) for bits in spelled)
        signal = signal_of(sums.canonical(rows, variables), self._netlist, self._named)
        return signal, f" + d({echo})"

    def _check_disputes(
        self, disputes: list[tuple[Dispute, Token, Token]], term: Term, other: Term
    ) -> None:
        """Say so if the operators could bind otherwise, and the function would then differ."""
        dispute, first, second = max(disputes, key=lambda found: found[0].value)
        if dispute is Dispute.CHAIN:
            raise second.error(_chain(first, second))
        if self._netlist.same(*(signal_of(t, self._netlist, self._named) for t in (term, other))):
            return
        one, another = (quoted(bracketed(t, {}), _SHOWN) for t in (term, other))
        pair = " and ".join(quoted(t.text) if t.text else "a product" for t in (first, second))
        if dispute is Dispute.OPEN:
            raise second.error(
                f"notations differ on the order of {pair}, so this may be {one} or {another}. "
                "Add brackets."
            )
        second.warn(
            f"this was read as {one}. Some notations order {pair} the other way, which gives "
            f"{another}. Add brackets to choose."
        )


def _chain(first: Token, second: Token) -> str:
    stepwise = f"(a {first.text} b) {second.text} c"
    whole = f"{first.kind.upper()}(a, b, c)"
    if not first.kind.isalpha():
        whole = f"(a {first.text} b) & (b {second.text} c)"
    return (
        f'a chain of {quoted(second.text)} may mean "{stepwise}" or "{whole}". Write one of them.'
    )
