"""Progress bars, on standard error and only for work that turns out to be long."""

import sys
import threading
from typing import Any

_QUIET_SECONDS = 2


class _Unshown:
    """Stands in for a bar without touching tqdm's locks, which a forked process may find held."""

    n = 0

    def __enter__(self) -> "_Unshown":
        return self

    def __exit__(self, *_: object) -> None:
        pass

    def __getattr__(self, name: str) -> Any:
        return lambda *_, **__: None


_is_silenced = False


def silence_progress() -> None:
    """For a process whose parent shows the progress."""
    global _is_silenced
    _is_silenced = True


def is_monitor(thread: threading.Thread) -> bool:
    """Whether it is the thread in which tqdm watches its bars."""
    return type(thread).__module__.startswith("tqdm.")


def progress_bar(
    description: str, total: float | None = None, unit: str = "it", *, in_logs: bool = True
) -> Any:
    """A tqdm bar to use in a `with`. In a log it updates seldom."""
    if _is_silenced or not (in_logs or sys.stderr.isatty()):
        return _Unshown()
    from tqdm import tqdm

    interval = 0.2 if sys.stderr.isatty() else 10
    return tqdm(
        desc=description,
        total=total,
        unit=unit,
        delay=_QUIET_SECONDS,
        mininterval=interval,
        maxinterval=10,
        leave=False,
        miniters=0,
        bar_format="{desc}{n} of at most {total} s" if unit == "s" else None,
        file=sys.stderr,
    )
