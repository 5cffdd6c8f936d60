"""What a run of letters looks like: one name, or the product of several."""

import re
from collections.abc import Collection, Mapping
from enum import Enum, auto
from functools import lru_cache

INDEX = r"(?:_?[\d₀-₉]++|\[\d++\])"
LETTER = r"[^\W\d_₀-₉]"

_CARRY = r"(?i:c_?(?:in|out))"
_SIGNALS = "ack clk cin cout en go in ok on out req sel set stop up"
_PROSE = "as at by et if is it mod of ou so the to"
_COMPLEMENTS = (
    r"(?P<mark>[nN]_?|_)(?P<name>.+)",
    r"(?P<mark>(?i:not|neg|inv)_?)(?P<name>.+)",
    r"(?P<name>.+?)(?P<mark>_?(?i:n|not|neg|inv|bar|comp|prime|dash)|_[bBcClL]?|(?<=[A-Z\d])[bc])",
)
_SLACK = 4  # letters of the alphabet that a product may skip; more would take more words for one
_DIGITS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")


class Look(Enum):
    SIGNAL = auto()  # a letter, or a short name that circuits often have: a, x1, cin, sel
    WORD = auto()  # enable, carry_in
    PRODUCT = auto()  # AB, xyz, BCin
    UNSURE = auto()  # hot, aB


def letters(word: str) -> tuple[str, ...]:
    """The word as letters, each with its index; nothing, if it is made of more than these."""
    return _cut(word, rf"{LETTER}{INDEX}?")


def factors(word: str) -> tuple[str, ...]:
    """As `letters`, but a carry such as Cin stays whole."""
    return _cut(word, rf"(?:{_CARRY}|{LETTER}){INDEX}?")


def is_signal(word: str) -> bool:
    return len(factors(word)) == 1 or stem_of(word).lower() in _SIGNALS.split()


def is_numbered_word(word: str) -> bool:
    """Is this like sw1: several letters, and an index only at the end?"""
    return bool(re.fullmatch(f"{LETTER}{{2,}}{INDEX}", word))


def is_numbered_product(word: str) -> bool:
    """Is this like x0x1?"""
    return len(_cut(word, LETTER + INDEX)) > 1


def complemented(word: str, names: Collection[str]) -> str | None:
    """The one of `names` that a word such as nA, Abar or sel_n may be the complement of."""
    for found in filter(None, (re.fullmatch(pattern, word) for pattern in _COMPLEMENTS)):
        # Beside m or n, the n of mn is one more input.
        a_factor = found["mark"] in names or (found["mark"] in "nN" and found["name"] in "moMO")
        if found["name"] in names and not a_factor and not is_signal(word):
            return found["name"]
    return None


@lru_cache(maxsize=8192)
def stem_and_number(name: str) -> tuple[str, int | None]:
    """x and 1 for each of x1, x₁ and x[1]; x_ and 1 for x_1."""
    found = re.search(r"\[?(\d{1,9})\]?$", name.translate(_DIGITS))
    return (name[: found.start()], int(found[1])) if found else (name, None)


def stem_of(name: str) -> str:
    """The name without its index."""
    return stem_and_number(name)[0].rstrip("_")


def spelled(word: str) -> str:
    """The word with each index in plain digits, so that x_1, x₁ and x[1] are all x1."""
    return re.sub(r"_(?=\d)|[][]", "", word.translate(_DIGITS))


def are_neighbours(word: str) -> bool:
    """Are its letters near each other in the alphabet, as those of one function's inputs are?"""
    codes = [ord(factor[0]) for factor in factors(word)]
    if not codes:
        return False
    skipped = max(codes) - min(codes) + 1 - len(set(codes))
    in_order = sorted(codes) in (codes, codes[::-1])
    repeats = len(codes) > 3 and len({*factors(word)}) < len(codes)
    return skipped <= _SLACK * in_order and (in_order or not repeats)


def looks(words: Collection[str]) -> Mapping[str, Look]:
    """How each word looks, among the others of its formula."""
    seen: set[str] = set()
    for word in words:
        if not is_numbered_word(word) and (len(factors(word)) <= 2 or are_neighbours(word)):
            seen.update(factors(word))
    return {word: _look(word, seen) for word in words}


def _look(word: str, seen: set[str]) -> Look:
    """`seen` has the letters that the formula is likely to use as inputs."""
    if is_signal(word):
        return Look.SIGNAL
    if not (parts := factors(word)):
        return Look.WORD
    initials = "".join(part[0] for part in parts)
    one_case = initials in (initials.lower(), initials.upper())
    hides_or = "v" in initials.lower() and seen.isdisjoint("uwUW")
    familiar = len({*parts} & seen) >= len(parts) - 1
    if not is_numbered_word(word):
        familiar = familiar or are_neighbours(word)
    if one_case and familiar and not hides_or and word not in _PROSE.split():
        return Look.PRODUCT
    return Look.WORD if _is_pronounced(stem_of(word), is_numbered_word(word)) else Look.UNSURE


def _is_pronounced(stem: str, numbered: bool) -> bool:
    if len(stem) == 3:
        return numbered or stem.istitle()
    long_enough = len(stem) > 4 or (len(stem) == 4 and stem[1:].islower())
    has_vowel = not {*"aeiouy"}.isdisjoint(stem.lower())
    return long_enough and has_vowel and sorted({*stem}) != [*stem]


@lru_cache(maxsize=8192)
def _cut(word: str, piece: str) -> tuple[str, ...]:
    pieces = tuple(re.findall(piece, word))
    return pieces if "".join(pieces) == word else ()
