"""How much time and memory a simulation may take, and the error for one that needs more."""

from deutsch_cli.errors import InputError


class TooLargeError(InputError):
    """A simulation was refused beforehand, or stopped at its budget of time or memory."""
