"""Formulas, in the notations of engineers, logicians, lecture notes, LaTeX and code."""

from deutsch_cli.formats.formulas.expression import from_formulas, is_expression, read_expression
from deutsch_cli.formats.formulas.minterms import from_minterms, with_dont_cares

__all__ = ["from_formulas", "from_minterms", "is_expression", "read_expression", "with_dont_cares"]
