"""Long work runs on another thread, so that this one hears Ctrl-C and reports the progress."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeAlias, TypeVar

from . import _native
from ._errors import Interrupted

if TYPE_CHECKING:
    from ._run import Run

T = TypeVar("T")
SECONDS_BETWEEN_REPORTS = 0.1


@dataclass(frozen=True)
class Progress:
    """The state of a search, for a `progress` callback."""

    done: float
    """From 0 to 1."""
    evaluations: int
    front: list[tuple[float, float]] = field(repr=False)
    """The cost and the delay, or CO2, of each plan so far."""
    _watch: _native.Watch = field(repr=False)

    def stop(self) -> None:
        """Ends the search soon, with the best that it has."""
        self._watch.stop()


Listener: TypeAlias = Callable[[Progress], object]


def watched(
    work: Callable[[_native.Watch], T],
    progress: Listener | None = None,
    salvage: Callable[[T], Run] | None = None,
) -> T:
    """Gives the work's result. After Ctrl-C, `salvage` makes a run of what it has by then."""
    watch = _native.Watch()
    executor = ThreadPoolExecutor(max_workers=1, thread_name_prefix="loopfront")
    future = executor.submit(work, watch)
    try:
        is_done = False
        while not is_done:
            is_done = bool(wait([future], SECONDS_BETWEEN_REPORTS).done)
            state = watch.take_progress()
            if progress is not None and state is not None:
                progress(Progress(*state, watch))
    except KeyboardInterrupt:
        if salvage is None:
            raise
        raise Interrupted(lambda: salvage(future.result())) from None
    finally:
        watch.stop()
        executor.shutdown(wait=False)
    return future.result()
