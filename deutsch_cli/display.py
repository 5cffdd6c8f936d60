"""How a public value shows itself: briefly at a prompt, and in full in a notebook."""

from typing import TypeVar

T = TypeVar("T")


class Displayed:
    """A class that inherits this needs a view in `report.notebook`; a dataclass, `repr=False`."""

    def __repr__(self) -> str:
        from deutsch_cli.report.notebook import as_summary

        return as_summary(self)

    def _repr_html_(self) -> str:
        from deutsch_cli.report.notebook import as_html

        return as_html(self)


class Rows(Displayed, list[T]):
    """A list of results that a notebook shows as one table."""

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of all rows, each once."""
        return tuple(dict.fromkeys(each for row in self for each in getattr(row, "warnings", ())))
