"""Tables written as strings of bits: one bare string, and the `.truth` files of ABC."""

import re
from collections.abc import Iterator

import numpy as np

from deutsch_cli.formats.rows import to_matrix
from deutsch_cli.formats.source import Source, quoted, without_label
from deutsch_cli.functions import Bits, BooleanFunction

_PADDING = str.maketrans("xX", "--", " \t\xa0,;_\"'")
_ONE_LINE = re.compile(r"\s*+(?:#.*+\s*+)*+([\d\-xX_\"',; \t]++)(?:\s*+#.*+)*+\s*+")
_ONE_A_LINE = re.compile(r"(?:\s*+(?:#.*+|[01][ \t]*+$))++\s*+", re.M)


def is_bit_string(text: str) -> bool:
    """Is this one line of digits, perhaps in equal groups, or one bit on each line?"""
    if found := _ONE_LINE.fullmatch(without_label(text)):
        return len({len(group) for group in re.findall(r"[^\s,;]+", found[1][:4096])[:64]}) == 1
    return bool(_ONE_A_LINE.fullmatch(text))


def read_bits(source: Source) -> BooleanFunction:
    """One output that starts at f(0...0), on as many lines as it takes."""
    text = "".join(bits for _, bits in _bit_lines(source))
    source.inputs_for("", len(text))
    return source.function(to_matrix(text, len(text)))


def read_truth(source: Source) -> BooleanFunction:
    """One line for each output, which ends at f(0...0) and counts the first input fastest."""
    tables: list[Bits] = []
    for place, bits in _bit_lines(source):
        inputs = source.inputs_for(place, len(bits))
        source.check_size(place, inputs, len(tables) + 1)
        if tables and len(bits) != tables[0].size:
            raise source.error(
                place,
                f"this output has {len(bits):,} values and the first has {tables[0].size:,}. "
                "Give every line the same length.",
            )
        tables.append(to_matrix(bits[::-1], len(bits)).reshape((2,) * inputs).T.ravel())
    source.check_size("", 1, len(tables))
    source.notes.append("Read in ABC's order: the last character of a line is f(0...0).")
    return source.function(np.array(tables))


def clean_bits(source: Source, place: str, text: str) -> str:
    """`text` as `0`, `1` and `-` alone, without the blanks or commas that group it."""
    bits = text.translate(_PADDING)
    if not bits.isascii() or bits.encode().translate(None, b"01-"):
        at = len(bits) - len(bits.lstrip("01-"))
        raise source.error(
            place, f"value {at + 1:,} is {quoted(bits[at])}. Write 0, 1, or - for a don't-care."
        )
    return bits


def _bit_lines(source: Source) -> Iterator[tuple[str, str]]:
    for number, line in source.lines():
        if bits := clean_bits(source, f"line {number}", without_label(line).partition("#")[0]):
            yield f"line {number}", bits
