"""Formulas."""

from deutsch_cli.formats.formulas.expression import is_expression, read_expression

__all__ = ["is_expression", "read_expression"]
