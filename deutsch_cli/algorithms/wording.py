"""Numbers and bit strings of any size, short enough for a sentence."""

from decimal import Decimal

from deutsch_cli.text import counted

_LONGEST = 10**12  # a larger number is past taking in digit by digit
_NEAR = 1000  # how far from a power of two a number may be, and still be written from it
_LONGEST_BITS = 24


def short(number: int) -> str:
    """`1,025`, `2^99 + 1` or `about 2.27e+38`."""
    if number < _LONGEST:
        return f"{number:,}"
    for power in (number.bit_length() - 1, number.bit_length()):
        if abs(rest := number - 2**power) < _NEAR:
            return f"2^{power} {'+' if rest > 0 else '-'} {abs(rest)}" if rest else f"2^{power}"
    return f"about {Decimal(number):.2e}"


def spelt(bits: str, otherwise: str) -> str:
    """The bits themselves, unless they are too many."""
    return bits if len(bits) <= _LONGEST_BITS else otherwise


def queries(number: int) -> str:
    return counted(number, "query", "queries") if number == 1 else f"{short(number)} queries"


def among_inputs(part: int, size: int) -> str:
    """`3 of 8 inputs`. A part that would be rounded to all or to half is told by how it differs."""
    text = short(part)
    if text.startswith("about"):
        for whole in (size, size // 2):
            if abs(part - whole) * _NEAR < whole:
                text = f"{short(abs(part - whole))} {'more' if part > whole else 'fewer'} than "
                text += "all" if whole == size else "half"
    return f"{text} of {short(size)} inputs"
