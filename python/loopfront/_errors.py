"""What can go wrong. Each message is the command's, with keywords in place of its flags."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._run import Run


@dataclass(frozen=True)
class Problem:
    """One fault in a table."""

    source: str
    """The table, file or sheet."""
    row: int | None
    """As a spreadsheet counts, with the headings in row 1. In a frame it is `iloc[row - 2]`."""
    column: str | None
    value: str | None
    message: str
    """The cause, and then the remedy."""


class LoopfrontError(Exception):
    """Any failure of loopfront, such as a full disk."""


class InputError(LoopfrontError, ValueError):
    """A table, a saved run or an option is wrong. `problems` has each fault in the tables."""

    def __init__(self, message: str, problems: Iterable[Problem] = ()) -> None:
        super().__init__(message)
        self.problems = list(problems)


class InfeasibleError(LoopfrontError):
    """It is proven that no plan exists. `causes` say why, and `repairs` together would allow one."""

    def __init__(
        self, message: str, causes: Iterable[str] = (), repairs: Iterable[str] = ()
    ) -> None:
        super().__init__(message)
        self.causes = list(causes)
        self.repairs = list(repairs)


class NoPlanFoundError(LoopfrontError):
    """The search ended without a plan, though one may exist. With `repairs` it would find one."""

    def __init__(self, message: str, repairs: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.repairs = list(repairs)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C has stopped a search."""

    def __init__(self, finish: Callable[[], Run]) -> None:
        super().__init__("the best so far is this exception's `run`, as in `sys.last_value.run`")
        self._finish = finish

    @property
    def run(self) -> Run | None:
        """The best so far, or `None` if there is no plan yet. It waits for the search to wind up."""
        try:
            return self._finish()
        except LoopfrontError:
            return None


class LoopfrontWarning(UserWarning):
    """Something odd in the tables, or a result that is not quite what was asked for."""


def warn(messages: Iterable[str]) -> None:
    """Each warning points at the caller's own line."""
    level = 1
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    for message in messages:
        warnings.warn(message, LoopfrontWarning, stacklevel=level)
