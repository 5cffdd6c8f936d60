"""How a public value shows itself: briefly at a prompt, and in full in a notebook."""

from deutsch_cli.text import elided, printable

_LONGEST_SUMMARY = 100


class Displayed:
    """A dataclass that inherits this needs `repr=False`, and a view in `report.notebook`."""

    def _summary(self) -> str:
        """A few words on the value."""
        raise NotImplementedError

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {elided(printable(self._summary()), _LONGEST_SUMMARY)}>"

    def _repr_html_(self) -> str:
        from deutsch_cli.report.notebook import as_html

        return as_html(self)
