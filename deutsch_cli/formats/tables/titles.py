"""What the title of a column suggests about its part in the function."""

import re

from deutsch_cli.formats.tables.cells import plain

_SURE_OUTPUT = re.compile(r"out|output|result|f\(.*\)")
_OUTPUT = re.compile(
    r"(?:f|out|outputs?|result|res)[_ ]?\d*|[fg]_?\w?\(.*\)|target|label|class|value|sum|carry|cout"
)
_LETTER_OUTPUT = re.compile(r"[yzq]")
_COUNTER = re.compile(
    r"|#|№|no\.?|nr\.?|row( ?(#|no\.?|number))?|index|idx|dec(imal)?|m(in|ax)terms?|unnamed: 0"
)
_FIRST_COUNTER = re.compile(r"id|case|s[lr]?\.? ?no\.?")


def surely_titles_output(title: str) -> bool:
    return bool(_SURE_OUTPUT.fullmatch(plain(title)))


def titles_output(title: str, *, letters: bool = False) -> bool:
    """With `letters`, also y, z and q, which name inputs about as often."""
    name = plain(title)
    return bool(_OUTPUT.fullmatch(name) or (letters and _LETTER_OUTPUT.fullmatch(name)))


def titles_input(title: str) -> bool:
    return plain(title) in ("x", "in", "input")


def titles_counter(title: str, *, first: bool) -> bool:
    """Some titles mean a number of the row only over the `first` column."""
    name = plain(title)
    return bool(_COUNTER.fullmatch(name) or (first and _FIRST_COUNTER.fullmatch(name)))


def stem(title: str) -> str:
    """`x` for `x1`, `x_1` and `x[1]`; empty for a title with no number."""
    found = re.fullmatch(r"(\D+?)[_ \[]?\d+\]?", plain(title))
    return found[1] if found else ""


def continues(previous: str, title: str) -> bool:
    """Is `title` the next in a series, as c after b or x0 after x1?"""
    before, after = plain(previous), plain(title)
    if len(before) == len(after) == 1:
        return before.isalpha() and ord(after) == ord(before) + 1
    return bool(stem(title)) and stem(title) == stem(previous)
