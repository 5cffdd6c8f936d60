"""The errors of a call to IBM, apart from the client so that catching one does not load it."""

from deutsch_cli.errors import DeutschError


class IbmError(DeutschError):
    """A call failed. `code` is the HTTP status if IBM answered with one."""

    def __init__(self, message: str, code: int | None = None) -> None:
        super().__init__(message)
        self.code = code

    @property
    def refused(self) -> bool:
        """Did IBM turn the request down? After any other fault it may still have acted on it."""
        return self.code is not None and 400 <= self.code < 500 and self.code != 408


class NoAccountError(IbmError):
    """There are no credentials to try."""
