"""What one cell of a table says."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from functools import lru_cache

# Spreadsheets write TRUE and FALSE in the language of their user.
_TRUE = "t true yes high wahr vrai verdadero verdadeiro vero waar истина ⊤"
_FALSE = "f false no low falsch faux falso onwaar ложь ⊥"
_WORDS = dict.fromkeys(_TRUE.split(), "1") | dict.fromkeys(_FALSE.split(), "0")
_WILDCARDS = str.maketrans("x−–—", "----")
_WRAPPING = " \t\"'`*$“”‘’\u200b\ufe0f"
_KET = re.compile(r"(?:\||\\l?vert)? ?(?<![01])([01]++) ?(?:[>⟩〉]|\\rangle)|\\ket\{([01]+)\}")
_FONT = re.compile(r"\\(?:text|math|bold)[a-z]*\{([^{}]*)\}")
_GLOSS = re.compile(r"(?<=^[01]) (?:\([a-z]+\)|[✅❌✓✗✔✘])$")
_TUPLE = re.compile(r"[(\[](?=.*[01,])(.+)[)\]]|((?:\w++, ?)++\w++)")
_STYLE = re.compile(r"</?(?:b|i|em|strong|code|su[bp]|span|font)\b[^<>]*>|^_++(?=.*_$)|(?<!_)_++$")
_LABELLED = re.compile(r"([^\W\d]\w*) ?(?:\(([01, ]+|\d{1,9})\)|= ?(\d+))")
_WHOLE = re.compile(r"(\d+)(?:\.0*|,0+)?(?:e\+?0+)?")
_NAME_OR_VALUE = re.compile(r"(?:(?:x[01]*+|[-tf]|yes|no|high|low) *+)++")
_MOST_SIGNS = 12  # ways to spell and pad -1 and +1 in one table
SIGNS = (
    "the values are -1 and +1. In (-1)^f, -1 means 1; in machine learning it means 0. "
    "Write 0 and 1 instead."
)
_BUS = re.compile(r"([^\[]+)\[(\d{1,4})(?:\.\.|:)(\d{1,4})\]")


@lru_cache(maxsize=4096)
def plain(cell: str) -> str:
    """The cell without quotes, emphasis, a ket, letter case or a spreadsheet's `.0`."""
    if not cell.strip("01"):
        return cell
    text = _STYLE.sub("", unicodedata.normalize("NFKC", cell).strip(_WRAPPING).lower())
    text = _KET.sub(r"\1\2", _FONT.sub(r"\1", text))
    whole = _WHOLE.fullmatch(text)
    hexadecimal = re.fullmatch(r"\d+e0+", text)
    return whole[1] if whole and not hexadecimal else text


def bits_of(cell: str) -> str | None:
    """The cell as `0`, `1` and `-`; empty for an empty cell; `None` if it holds anything else."""
    return _spelled_bits(cell) if cell.strip("01") else cell


@lru_cache(maxsize=4096)
def _spelled_bits(cell: str) -> str | None:
    text = _GLOSS.sub("", plain(cell).removeprefix("0b"))
    if items := _TUPLE.fullmatch(text):
        text = (items[1] or items[2]).replace(",", " ")
    bits = "".join(_WORDS.get(word, word) for word in text.split()).translate(_WILDCARDS)
    return "" if bits == "|" else None if bits.strip("01-") else bits


def labelled_bits(cell: str) -> tuple[str, str] | None:
    """The name, if any, and the digits of a heading such as `01`, `f(0, 1)`, `f(3)` or `x=01`."""
    if found := _LABELLED.fullmatch(unicodedata.normalize("NFKC", cell).strip(_WRAPPING)):
        return found[1], re.sub("[, ]", "", found[2] or found[3])
    bits = bits_of(cell)
    return ("", bits) if bits and "-" not in bits else None


def filled_cells(cells: Iterable[str]) -> list[str]:
    return [cell for cell in cells if bits_of(cell) != ""]


@lru_cache(maxsize=4096)
def is_sure_value(cell: str) -> bool:
    """Is this a value that could not also be a name, as `x`, `f` and `x1` could?"""
    return bool(bits_of(cell)) and not _NAME_OR_VALUE.fullmatch(plain(cell))


def titles_remarks(cell: str) -> bool:
    """Is this the title of a column of remarks?"""
    return bool(re.fullmatch("(note|comment|remark|description|meaning|label)s?", plain(cell)))


def number_of(cell: str) -> int | None:
    """The number in a cell such as `7`, `7.`, `m7` or `0x7`."""
    found = re.fullmatch(r"(?:m_?\{?)?(\d{1,9})[.):}]?|0x([0-9a-f]{1,8})", plain(cell))
    return None if not found else int(found[1]) if found[1] else int(found[2], 16)


def are_signs(cells: Collection[str]) -> bool:
    """Are these -1 and +1, which could mean false and true, or be (-1)^f?"""
    if len({*cells}) > _MOST_SIGNS:
        return False
    words = {re.sub(r"\.0*$", "", plain(cell)).replace("−", "-") for cell in cells}
    return "-1" in words and words <= {"-1", "+1", "1"}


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
