"""The library's errors, as exceptions."""

from .abi import Status


class InkrayError(Exception):
    def __init__(self, status: Status, message: str) -> None:
        super().__init__(message)
        self.status = status


class Cancelled(InkrayError):
    """A progress callback asked to stop."""
