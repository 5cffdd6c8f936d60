"""What one cell of a table says."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

# Spreadsheets write TRUE and FALSE in the language of their user.
_TRUE = "t true yes high wahr vrai verdadero verdadeiro vero waar истина ⊤"
_FALSE = "f false no low falsch faux falso onwaar ложь ⊥"
_WORDS = dict.fromkeys(_TRUE.split(), "1") | dict.fromkeys(_FALSE.split(), "0")
_WILDCARDS = str.maketrans("x−–—", "----")
_WRAPPING = " \t\"'`*$“”‘’\u200b"
_WHOLE = re.compile(r"(\d+)(?:[.,]0+)?(?:e\+?0+)?")
_NAME_OR_VALUE = re.compile(r"(?:(?:x[01]*+|[-tf]|yes|no|high|low) *+)++")
_BUS = re.compile(r"([^\[]+)\[(\d{1,4})(?:\.\.|:)(\d{1,4})\]")


def plain(cell: str) -> str:
    """The cell without quotes, emphasis, letter case or a spreadsheet's `.0`."""
    text = unicodedata.normalize("NFKC", cell).strip(_WRAPPING).lower()
    whole = _WHOLE.fullmatch(text)
    hexadecimal = re.fullmatch(r"\d+e0+", text)
    return whole[1] if whole and not hexadecimal else text


def bits_of(cell: str) -> str | None:
    """The cell as `0`, `1` and `-`; empty for an empty cell; `None` if it holds anything else."""
    return _spelled_bits(cell) if cell.strip("01") else cell


@lru_cache(maxsize=4096)
def _spelled_bits(cell: str) -> str | None:
    words = plain(cell).removeprefix("0b").split()
    bits = "".join(_WORDS.get(word, word) for word in words).translate(_WILDCARDS)
    return "" if bits == "|" else None if bits.strip("01-") else bits


def filled_cells(cells: Iterable[str]) -> list[str]:
    return [cell for cell in cells if bits_of(cell) != ""]


def is_sure_value(cell: str) -> bool:
    """Is this a value that could not also be a name, as `x`, `f` and `x1` could?"""
    return bool(bits_of(cell)) and not _NAME_OR_VALUE.fullmatch(plain(cell))


def titles_remarks(cell: str) -> bool:
    """Is this the title of a column of remarks?"""
    return bool(re.fullmatch("(note|comment|remark|description|meaning|label)s?", plain(cell)))


def number_of(cell: str) -> int | None:
    """The decimal number in a cell that might count rows, such as `7` or `7.`."""
    found = re.fullmatch(r"m?(\d{1,9})[.):]?", plain(cell))
    return int(found[1]) if found else None


def hex_bits(cell: str, width: int) -> str | None:
    """A hexadecimal cell as `width` bits, if it fits. An `x` is four wildcards."""
    digits = plain(cell).translate(_WILDCARDS)
    if not re.fullmatch("[0-9a-f-]+", digits):
        return None
    bits = "".join("----" if d == "-" else f"{int(d, 16):04b}" for d in digits).zfill(width)
    return None if "1" in bits[:-width] else bits[-width:]


def bus_names(name: str) -> list[str]:
    """The bits of a bus, `a[1..0]` as `a[1]` and `a[0]`. Any other name has none."""
    bus = _BUS.fullmatch(name.strip())
    if not bus:
        return []
    first, last = int(bus[2]), int(bus[3])
    step = 1 if first < last else -1
    return [f"{bus[1]}[{bit}]" for bit in range(first, last + step, step)]
