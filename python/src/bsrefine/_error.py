"""The exception."""

from . import _native


class Error(ValueError):
    """A call that the library refused. The message names the cause."""

    def __init__(self, status: int, message: str) -> None:
        super().__init__(status, message)
        self.status = status
        """The `bs_status`."""

    @property
    def status_name(self) -> str:
        """The name of the status, such as "BS_ERR_DOMAIN"."""
        return _native.status_name(self.status)

    def __str__(self) -> str:
        return f"{self.status_name}: {self.args[1]}"
