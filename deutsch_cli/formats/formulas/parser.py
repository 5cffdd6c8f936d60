"""From tokens to a tree, by the shunting-yard method. Nothing is ever evaluated as Python."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from deutsch_cli.errors import InputError
from deutsch_cli.formats.formulas.precedence import Dispute, contest
from deutsch_cli.formats.formulas.terms import Operation, Term, joined, negated
from deutsch_cli.formats.formulas.tokens import STARTS_OPERAND, Token
from deutsch_cli.formats.source import MAX_DEPTH, quoted
from deutsch_cli.text import counted

# For each name that can be called: its kind, and how many arguments it takes if that is fixed.
CALLS = {
    "not": ("~", 1),
    "int": ("&", 1),
    "bool": ("&", 1),
    "and": ("&", None),
    "or": ("|", None),
    "xor": ("^", None),
    "nand": ("nand", None),
    "nor": ("nor", None),
    "xnor": ("xnor", None),
    "implies": ("->", 2),
    "iff": ("<->", 2),
    "equivalent": ("<->", 2),
    "ite": (":", 3),
    "if": (":", 3),
}
_CHAINS = {"&": "&", "*": "&", "^": "^", "!=": "^", "|": "|", "+": "|"}
_NEGATED_CHAINS = {"nand": "&", "nor": "|", "xnor": "^"}
_OPERANDS = {"~": 1, "1-": 1, ":": 3, "else": 3}
_CLOSERS = {"(": ")", "[": "]", "{": "}", r"\{": r"\}", "?": ":", "if": "else"}


class _Group(NamedTuple):
    """An open bracket or condition, and how many operators and operands came before it."""

    opener: Token
    operators: int
    operands: int
    call: Token | None


@dataclass
class Parser:
    """With `contrary`, each dispute between two operators is decided the other way."""

    term_of: Callable[[Token], Term]
    contrary: bool = False
    disputes: list[tuple[Dispute, Token, Token]] = field(default_factory=list)
    _operators: list[Token] = field(default_factory=list)
    _operands: list[Term] = field(default_factory=list)
    _groups: list[_Group] = field(default_factory=list)

    def parse(self, tokens: Sequence[Token]) -> Term:
        wants_operand = True
        for token in tokens:
            wants_operand = self._before(token) if wants_operand else self._after(token)
        if wants_operand:
            last = tokens[-1]
            raise last.passage.error(last.at + len(last.text), _ends_early(last))
        if self._groups:
            raise _never_closed(self._groups[-1].opener)
        self._reduce_to(0)
        return self._operands[0]

    def _before(self, token: Token) -> bool:
        """Take a token where an operand is due, and say whether one is still due."""
        if token.kind in ("name", "0", "1", "list"):
            self._operands.append(self.term_of(token))
            return False
        if token.kind == "(":
            called = self._operators and self._operators[-1].kind == "call"
            self._open(token, self._operators.pop() if called else None)
        elif token.kind in ("~", "1-", "call"):
            self._operators.append(token)
        else:
            raise token.error(
                f"{quoted(token.text)} cannot stand here. Write a name, 0, 1, ~ or (."
            )
        return True

    def _after(self, token: Token) -> bool:
        """Take a token that follows an operand, and say whether another is due."""
        kind = token.kind
        if kind == "'":
            self._operands[-1] = negated(self._operands[-1])
        elif kind in (")", ":", "else"):
            self._close(token)
        elif kind == "," and self._groups and self._groups[-1].call:
            self._reduce_to(self._groups[-1].operators)
        elif kind in STARTS_OPERAND or kind in (",", ";"):
            raise _stray(token)
        elif kind != "mod":
            self._yield_to(token)
            if kind in ("?", "if"):
                self._open(token, None)
            else:
                self._operators.append(token)
        return kind not in ("'", ")", "mod")

    def _open(self, opener: Token, call: Token | None) -> None:
        self._groups.append(_Group(opener, len(self._operators), len(self._operands), call))
        if len(self._groups) > MAX_DEPTH:
            raise opener.error(f"brackets nest past the limit of {MAX_DEPTH} levels. Use fewer.")

    def _close(self, closer: Token) -> None:
        if not self._groups:
            raise _stray(closer)
        opener, operators, operands, call = self._groups.pop()
        if _CLOSERS[opener.text.lower()] != closer.text.lower():
            raise _never_closed(opener) if closer.kind == ")" else _stray(closer)
        self._reduce_to(operators)
        if call:
            self._operands[operands:] = [_called(call, self._operands[operands:])]
        elif closer.kind != ")":
            self._operators.append(closer)

    def _yield_to(self, second: Token) -> None:
        """Apply the waiting operators that bind more tightly than the one that arrives."""
        floor = self._groups[-1].operators if self._groups else 0
        while len(self._operators) > floor:
            first = self._operators[-1]
            wins, dispute = contest(first[:2], second[:2])
            if dispute is not Dispute.NONE:
                self.disputes.append((dispute, first, second))
                wins ^= self.contrary
            if not wins:
                return
            self._reduce()

    def _reduce_to(self, floor: int) -> None:
        while len(self._operators) > floor:
            self._reduce()

    def _reduce(self) -> None:
        kind = self._operators.pop().kind
        count = _OPERANDS.get(kind, 2)
        self._operands[-count:] = [_applied(kind, self._operands[-count:])]


def _applied(kind: str, operands: list[Term]) -> Term:
    if kind in _CHAINS:
        return joined(_CHAINS[kind], operands)
    if kind in ("~", "1-"):
        return negated(operands[0])
    if kind in ("<->", "==", "=", "xnor") and len(operands) == 2:
        return Operation("<->", operands)
    if kind in _NEGATED_CHAINS:
        return negated(joined(_NEGATED_CHAINS[kind], operands))
    if kind == "else":
        operands[:2] = operands[1], operands[0]
    return Operation("->" if kind == "->" else "?", operands)


def _called(call: Token, arguments: list[Term]) -> Term:
    kind, wanted = CALLS[call.text.lower()]
    if len(arguments) != (wanted or max(2, len(arguments))):
        raise call.error(
            f"{call.text} is given {counted(len(arguments), 'argument')}. "
            f"Give it {wanted or '2 or more'}, with commas between them."
        )
    return _applied(kind, arguments)


def _ends_early(last: Token) -> str:
    hint = f", or put {last.text} before what it negates" if last.kind == "~" else ""
    return f"the expression ends early. Add a name{hint}."


def _never_closed(opener: Token) -> InputError:
    noun = "bracket" if opener.kind == "(" else "condition"
    return opener.error(f"this {noun} is never closed. Add its {_CLOSERS[opener.text.lower()]}.")


def _stray(token: Token) -> InputError:
    fix = "Write & (and), ^ (xor) or | (or)"
    if token.kind in (",", ";"):
        fix += ', or for several outputs, "name = formula" for each'
    return token.error(f"{quoted(token.text)} cannot stand here. {fix}.")
