"""Refusals that say what an input looks like, when it is nothing that can be read."""

import re
from itertools import islice

from deutsch_cli.errors import InputError
from deutsch_cli.formats.source import Source, quoted
from deutsch_cli.text import counted

# A number with a prefix for its base, as C, Verilog and VHDL write them.
PREFIXED = re.compile(r"""0x[0-9a-f_]++|0b[01_]++|\d*+'[bhod][0-9a-fx_]++|x"[0-9a-f_]++\"""", re.I)
NO_BIT_ORDER = (
    "this is a hexadecimal or prefixed literal, and tools disagree on which end of one is "
    "f(0...0). Write the bits out, from f(0...0) on, with - for a don't-care."
)

_MOST_SEARCHED = 2000  # lines; more would delay the refusal of a large file of something else
_KINDS = (
    (r"<project source=", "a Logisim circuit. Export its table, from Project, Analyze Circuit"),
    (r"<visualElements>", "a circuit of Digital. Export its table as CSV, from Analysis"),
    (r"\A\s*+<[?!a-z]", "XML or HTML with no truth table in it. Save the table as CSV"),
    (r"\A\{\\rtf", "rich text. Save it as plain text"),
    (r"\Aversion https://git-lfs", "a Git LFS pointer. Fetch the file itself with git lfs pull"),
    (r"(?i)^\s*+entity\s++\w++\s++is\b", "VHDL. Convert it to BLIF, or write its formula"),
    (r"^\s*+CHIP \w++ \{", "a nand2tetris chip. Give its .cmp file instead"),
    (r"^\s*+def \w++\(", "Python, which is never executed. Write its formula or its table"),
    (r"[^\W\d].*=.*\n= *+\S", "a derivation in several steps. Keep one of its formulas"),
    (r"(?i)^m(?:in|ax)terms? *+:", "a list of terms among other text. Write F(a,b,c) = Σm(1,3)"),
    (
        r"(?i)\A[^\n]*\bis (?:[01]|true|false) (?:when|if)\b[^\n]*\Z",
        "a function described in words. Write its formula or its table",
    ),
    (r"\\begin\{karnaugh-map\}|\\karnaughmap", "a drawn Karnaugh map. Write it as a tabular"),
)
_BITS = re.compile(r"(?<![\w.])(?:[01]+|[TVF]|(?i:true|false))(?![\w(]|\.\d)")


def no_table(source: Source) -> InputError:
    """The error for a text in which no reader found rows."""
    numbered = islice(source.lines(), _MOST_SEARCHED)
    lines = [(n, text.strip()) for n, text in numbered if text.strip()[:1] not in ("", "#")]
    start = "\n".join(text[:200] for _, text in lines)
    for pattern, kind in _KINDS:
        if re.search(pattern, start, re.M):
            return source.error("", f"this looks like {kind}.")
    texts = [text for _, text in lines]
    return (
        _lone_values(source, texts) or _two_words(source, lines) or _first_with_bits(source, lines)
    )


def _lone_values(source: Source, texts: list[str]) -> InputError | None:
    """Lines that each hold one string of bits or one number, which several readings would fit."""
    if len(texts) == 1 and re.fullmatch("[0-9a-f]*[a-f][0-9a-f]*", texts[0], re.I):
        return source.error("", NO_BIT_ORDER) if re.search(r"\d", texts[0]) else None
    body = texts[1:] if texts and not texts[0].isdecimal() else texts
    if len(body) < 2 or not all(text.isdecimal() for text in body):
        return None
    if any(text.strip("01") for text in body):
        return source.error("", f"each line holds one number. {numbers_fix(body)}")
    return source.error(
        "",
        f"each of {counted(len(body), 'line')} holds bits and nothing else. If each is a row, put "
        'a blank before its output. If each is a value of f, write a list like ["00", "01"]. '
        "If they are one table, give --format bits, or for ABC's order --format truth.",
    )


def _two_words(source: Source, lines: list[tuple[int, str]]) -> InputError | None:
    """Rows in two words that are not known to mean true and false."""
    rows = [(number, re.findall(r"[^\s,;|:=-]+", text[:200])) for number, text in lines]
    rows = [(n, words) for n, words in rows if len({*words}) < 3 <= len(words)]
    values = sorted({word for _, words in rows for word in words})
    if len(rows) < 3 or len(values) != 2:
        return None
    return source.error(
        f"line {rows[0][0]}",
        f"the values are {quoted(values[0])} and {quoted(values[1])}, and it is not known which "
        "means true. Write 1 and 0, or T and F.",
    )


def numbers_fix(numbers: list[str]) -> str:
    """How to ask for each reading of a bare list of numbers."""
    shown = ",".join(number[:9] for number in numbers[:4]) + ",..." * (len(numbers) > 4)
    return (
        f"If they are the inputs where f is 1, write minterms: f(a,b,c) = Σm({shown}). "
        f"If they are f(0), f(1) and so on, put them in brackets: [{shown}]."
    )


def _first_with_bits(source: Source, lines: list[tuple[int, str]]) -> InputError:
    counts = [(len(_BITS.findall(text[:200])), number, text) for number, text in lines]
    for least in (2, 1):
        for count, number, text in (line for line in counts if line[0] >= least):
            why = "it has only one value" if count == 1 else "it has words among its values"
            return source.error(
                f"line {number}",
                f"{quoted(text, 40)} is no row of a table: {why}. Write the inputs and then the "
                "output, as in 0,1,1, with a line for each input.",
            )
    return source.error(
        "", "no rows of a truth table were found. Write one row for each input, such as 0,1,1."
    )
