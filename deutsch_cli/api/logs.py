"""What a command would say on standard error, as records of the `deutsch_cli` logger."""

import logging
from collections.abc import Container, Iterable

from deutsch_cli.text import printable


def log_warnings(warnings: Iterable[str], besides: Container[str] = ()) -> None:
    """Each shows on standard error, unless the program says otherwise."""
    for warning in dict.fromkeys(warnings):
        if warning not in besides:
            logging.getLogger("deutsch_cli").warning("Warning: %s", printable(warning))
