"""Formulas, in the notations of engineers, logicians, lecture notes, LaTeX and code.

A text is cleared of markup (passages), split into statements and tokens, and its signs and names
are settled. Each statement is then parsed into a tree of terms, which becomes gates.
"""

from collections.abc import Sequence

from deutsch_cli.formats.formulas.detection import is_expression
from deutsch_cli.formats.formulas.minterms import from_minterms, with_dont_cares
from deutsch_cli.formats.source import Source
from deutsch_cli.functions import Function

__all__ = ["from_formulas", "from_minterms", "is_expression", "read_expression", "with_dont_cares"]


def read_expression(source: Source) -> Function:
    return from_formulas(source, [("", source.text)])


def from_formulas(
    source: Source,
    texts: Sequence[tuple[str, str]],
    inputs: Sequence[str] = (),
    outputs: Sequence[str] = (),
) -> Function:
    """The function of each (place, text). A text is a formula, or lines of `name = formula`."""
    from deutsch_cli.formats.formulas.reading import read

    return read(source, texts, inputs, outputs)
