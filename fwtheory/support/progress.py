"""Progress bars, on standard error and only for work that turns out to be long."""

import sys
from typing import Any

from tqdm import tqdm

_QUIET_SECONDS = 2


def progress_bar(description: str, total: float | None = None, unit: str = "it") -> Any:
    """A tqdm bar to use in a `with`. In a log it updates seldom."""
    interval = 0.2 if sys.stderr.isatty() else 10
    return tqdm(
        desc=description,
        total=total,
        unit=unit,
        delay=_QUIET_SECONDS,
        mininterval=interval,
        maxinterval=10,
        leave=False,
        file=sys.stderr,
    )
