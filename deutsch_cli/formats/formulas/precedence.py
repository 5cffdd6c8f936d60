"""Which of two operators takes the operand between them, and where notations disagree on it."""

from enum import Enum, auto
from functools import lru_cache

Sign = tuple[str, str]  # a token's kind and its spelling, which is empty for names side by side

_TIGHTEST_FIRST = ("~", "*", "1-", "& nand", "^ xnor", "| + nor", "== !=", "->", "<-> =")
_BINDING = {kind: -rank for rank, kinds in enumerate(_TIGHTEST_FIRST) for kind in kinds.split()}
_CHOICE = -len(_TIGHTEST_FIRST)  # the binding of ?: and of if-else

_BITWISE = ("&", "^", "|")
_LOGICAL = ("&&", "and", "||", "or")
_COMPARISONS = ("==", "!=")


class Dispute(Enum):
    NONE = auto()
    SETTLED = auto()  # by the order NOT, AND, XOR, OR, though some notations have another
    OPEN = auto()
    CHAIN = auto()  # of an operator that may also be read as one gate of all the operands


@lru_cache(maxsize=1024)
def contest(first: Sign, second: Sign) -> tuple[bool, Dispute]:
    """Does the first operator win, and would everyone agree?"""
    dispute = _dispute(first, second) or _dispute(second, first) or Dispute.NONE
    if first[0] in _COMPARISONS and second[1] in _LOGICAL:
        return True, dispute
    if second[0] in _COMPARISONS and first[1] in _LOGICAL:
        return False, dispute
    left, right = (_BINDING.get(kind, _CHOICE) for kind, _ in (first, second))
    return left > right or (left == right and left not in (_BINDING["->"], _CHOICE)), dispute


def _dispute(one: Sign, other: Sign) -> Dispute | None:
    match one, other:
        case ("nand" | "nor" | "xnor" | "=" as kind, text), _ if other[0] == kind and text != "~^":
            return Dispute.CHAIN
        case ("==" | "!=", _), ("==" | "!=", _):
            return Dispute.CHAIN
        # In Python and C, the logical operators bind less tightly than the bitwise ones.
        case ("~", "not"), (_, text) if text in _BITWISE:
            return Dispute.SETTLED
        case ("&", "and" | "&&"), (_, "^" | "|"):
            return Dispute.SETTLED
        case ("+", _), ("^" | "xnor", _):
            return Dispute.SETTLED
        # C compares before its bitwise operators, and Python after them.
        case ("==" | "!=", _), ("&" | "^" | "|" | "nand" | "nor", text) if text not in _LOGICAL:
            return Dispute.OPEN if text in _BITWISE or text.isalpha() else None
        case (("~", "not" | "Not" | "NOT"), ("*", "")) | (("~", "not"), ("*", "*")):
            return Dispute.OPEN
        case (
            (("^", "+" | "-"), ("&", "&")) | (("nand", _), ("&", _)) | (("nor", _), ("|" | "+", _))
        ):
            return Dispute.OPEN
        case ("1-", _), (kind, _) if kind in _BINDING and kind not in ("*", "~", "=", "<->"):
            return Dispute.OPEN
    return None
