"""Which format an input is in: by its content, and by its extension where that cannot tell."""

from deutsch_cli.formats import (
    bit_strings,
    blif,
    circuits,
    dimacs,
    formulas,
    json_syntax,
    pla,
    python_syntax,
    tables,
)
from deutsch_cli.formats.source import Source
from deutsch_cli.formats.tables.workbook import workbook_format

_BY_SUFFIX = {
    ".json": "json",
    ".jsonl": "json",
    ".pla": "pla",
    ".blif": "blif",
    ".cnf": "dimacs",
    ".dimacs": "dimacs",
}


def detect(source: Source) -> str:
    if found := workbook_format(source.data) or _by_signature(source):
        return found
    text, expected = source.text, _BY_SUFFIX.get(source.suffix)
    if source.suffix == ".truth" and "," not in text:
        return "truth"
    if bit_strings.is_bit_string(text) and not ("=" in text[:200] and formulas.is_expression(text)):
        of_rows = not bit_strings.has_whole_table(text) and tables.detect(source)[0] == "prose"
        return "prose" if of_rows else "bits"
    if python_syntax.is_literal(source):
        return "python"
    if formulas.is_expression(text) and not tables.resembles_formulas(source):
        return "expression"
    table_format, rows = tables.detect(source)
    if json_syntax.SIGNATURE.match(text) and (rows < 2 or expected == "json"):
        return "python" if expected != "json" and ("'" in text or "(" in text) else "json"
    # Rows of PLA or DIMACS without their header would pass for a table split by blanks.
    blanks = table_format in ("text", "prose") and expected != "json"
    return expected if expected and (table_format is None or blanks) else table_format or "table"


def detect_typed(source: Source) -> str:
    """As `detect`, for text that was given as a table: bits, unless it is clearly more."""
    format = detect(source)
    if format not in ("csv", "tsv", "markdown", "text", "table") or tables.detect(source)[1] > 1:
        return format
    one_line = "\n" not in source.text.strip()
    return "bits" if one_line or bit_strings.has_only_bits(source.text) else format


def _by_signature(source: Source) -> str | None:
    """The formats that announce themselves."""
    if circuit := circuits.detect(source):
        return circuit
    blif.refuse_other_netlists(source)
    text = source.text
    if json_syntax.is_json(source):
        return "json"
    if "." in text and blif.SIGNATURE.search(text):
        return "blif"
    if "." in text and pla.SIGNATURE.search(text):
        return "pla"
    if ("p" in text or "P" in text) and dimacs.SIGNATURE.search(text):
        return "dimacs"
    return None
