"""Telling formulas from tables, whose rows may hold operators and equals signs too."""

import re

from deutsch_cli.formats.formulas.passages import NAME, cleared
from deutsch_cli.formats.formulas.statements import DECLARATION, HEAD, TITLE

_SAMPLE = 1 << 14  # characters; more would see past a longer opening comment, and slow every table
_WORDS = r"\b(?i:not|and|x?n?or|nand|implies|iff|if|else)\b"
_BINARY = rf"[&∧^⊕⊻|∨+*·⋅×→↔⇒⇔≡↑↓⊙?]|[-=]>|[=!]=|/\\|\\/|\\[a-zA-Z]{{2,}}+|{_WORDS}"
_OPERATOR = rf"{_BINARY}|[~!¬(\u0304\u0305]|\w['’′]|\w\.[^\W\d]|\s[vV]\s|\d[^\W\d]_?\d"
_VALUE = r"(?:\d[\dxX]*+|[TFVtf]+|(?i:true|false|yes|no|on|off|high|low))\b"
_BITS = r"\s*+(?!(?:1 - )?(?:x[01]?\b|(?:x[01] *+)++\b)\s*+$)(?:\d\d|(?:[01xX-][,\s]*+){2,}+$)"
_NOT_A_FORMULA = rf"""(?x)
    \\begin\{{(?:tabular|array|.?matrix) | </?(?i:t[rdh]|table)\b | \barray\( | \d'[bhd]\w\w
  | \w\([\d\s,TF]++\)\s*+(?:=|->|→|:) | \|[01]++[>⟩] | ["']\w++["']\s*+[:,]
  | \w\s*+=\s*+{_VALUE}[ ,|]++\w++\s*+= | ^\s*+\{{\s*+[\d(]
"""


def is_expression(text: str) -> bool:
    """Is every line a formula, part of one, or something that goes with them?"""
    sample = text[:_SAMPLE]
    if re.search(r"(?m)^[ \t|]*+[01](?:[ \t,;|]*+[01])++[ \t,;|]*+$", sample):
        return False
    sample = re.sub(DECLARATION, "", cleared(sample))
    if re.search(_NOT_A_FORMULA, sample):
        return False
    if not (head := re.search(HEAD, sample)):
        return _is_unnamed(sample, whole=len(text) <= _SAMPLE)
    if re.sub(TITLE, "", sample[: head.start()]).strip():
        return False
    heads = [*re.finditer(HEAD, sample)]
    ends = [*(found.start() for found in heads[1:]), len(sample)]
    bodies = [sample[found.end() : end] for found, end in zip(heads, ends, strict=True)]
    if all(not _has_names(body) for body in bodies):
        is_bit = r"\s*+(?:[01]|(?i:true|false))[\s;,.]*+"
        once = len({found["name"] for found in heads}) == len(heads)
        named = len(heads) == 1 or all(found["parameters"] for found in heads)
        return once and named and all(re.fullmatch(is_bit, body) for body in bodies)
    return all(_is_one_formula(body) and not re.match(_BITS, body) for body in bodies)


def _is_unnamed(sample: str, whole: bool) -> bool:
    lines = [line.strip() for line in sample.split("\n") if line.strip()]
    if not lines or not _has_names(sample) or not re.search(_OPERATOR, sample):
        return False
    if len(lines) == 1:
        return "(" in sample or not re.search(r"[,;] *+\S", sample)
    if lines[0].startswith("|") or (whole and lines[-1].endswith("|")):
        return False
    separate = all(re.search(_OPERATOR, line.replace("|", "")) for line in lines)
    return _is_one_formula(sample) or (separate and not re.search(rf"\b{_VALUE}", sample))


def _has_names(text: str) -> bool:
    """Is there a list of minterms, or a name? T, F and the like count only under an operator."""
    if re.search(rf"(?<!\w)(?!{_VALUE}(?!\[)|{_WORDS}){NAME}|[∑∏]|\({{4}}", text):
        return True
    in_a_list = re.search(rf"\b{_VALUE}[\s,;]++{_VALUE}|[TF]{{2}}|=", text)
    return bool(not in_a_list and re.search(rf"\b{NAME}", text) and re.search(_OPERATOR, text))


def _is_one_formula(text: str) -> bool:
    """Is each line break inside brackets, or beside exactly one operator?"""
    depth, before = 0, ""
    for line in filter(None, map(str.strip, text.split("\n"))):
        ends = bool(re.search(rf"(?:{_BINARY}|[.:,])$", before[-20:]))
        starts = bool(re.match(rf"(?!(?i:not)\b)(?:{_BINARY}|[.:]|\(?mod\b|d\()", line))
        if (before and depth <= 0 and not (ends or starts)) or (
            before.endswith("|") and line[0] == "|"
        ):
            return False
        depth += sum(map(line.count, "([{")) - sum(map(line.count, ")]}"))
        before = line
    return True
