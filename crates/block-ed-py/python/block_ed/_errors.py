"""The exceptions of limits and budgets."""

from ._results import Number


class LimitError(Exception):
    """The job was well formed, but reached a limit.

    `bounds` has the least and the most that the answer can be, where that was known by then.
    """

    def __init__(self, message: str, bounds: tuple[Number, Number] | None = None) -> None:
        super().__init__(message)
        self.bounds = bounds


class MemoryLimitError(LimitError, MemoryError):
    """The job does not fit the memory budget."""


class TimeLimitError(LimitError):
    """The time budget ran out."""
