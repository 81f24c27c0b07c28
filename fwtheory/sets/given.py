"""Calls to the methods of a user's own set or objective, whose faults become one clear message."""

import contextlib
import sys
import traceback
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fwtheory.runtime.errors import Cause, InputError, Undecided


class NotFinite(Undecided):
    """The answer held an infinity or a NaN, as an entropy's gradient does on the boundary."""


class Given:
    """`where` begins every message."""

    def __init__(self, thing: Any, where: str) -> None:
        self.thing, self.where = thing, where
        self.name = getattr(thing, "__name__", type(thing).__name__)

    def has(self, name: str) -> bool:
        return self._attribute(name) is not None

    def require(self, *names: str) -> None:
        for name in names:
            if not self.has(name):
                raise InputError(f"{self.where}: {self.name} has no `{name}`; it needs {' and '.join(names)}")

    def constant(self, name: str) -> Any:
        """An attribute, or what a method without arguments returns. None where there is neither."""
        value = self._attribute(name)
        return self.call(name) if callable(value) else value

    def call(self, name: str, *points: NDArray[Any]) -> Any:
        copies = [np.array(point, dtype=float) for point in points]  # it may change them in place
        try:
            with contextlib.redirect_stdout(sys.stderr), np.errstate(all="ignore"):
                return getattr(self.thing, name)(*copies)
        except (Exception, SystemExit) as error:
            raise self._raised(name, error) from error

    def numbers(self, name: str, point: NDArray[Any], count: int) -> NDArray[np.float64]:
        """The answer as `count` finite floats."""
        answer = self.call(name, point)
        try:
            is_real = answer is not None and not np.iscomplexobj(answer)
            array = np.array(answer, dtype=float).ravel() if is_real else None
        except (TypeError, ValueError, OverflowError):
            array = None
        if array is None or len(array) != count:
            found = type(answer).__name__ if array is None else f"{len(array)} numbers"
            wanted = "one number" if count == 1 else f"{count} numbers"
            raise InputError(f"{self.place(name)} returned {found}, and must return {wanted}")
        if not np.isfinite(array).all():
            told = f"{self.place(name)} returned an infinity or a NaN at {point_text(point)}"
            raise NotFinite(Cause.OUTSIDE_MODEL, told)
        return array

    def place(self, name: str) -> str:
        """Names a method, with the line on which it begins."""
        code = getattr(self._attribute(name), "__code__", None)
        line = f" ({code.co_filename}, line {code.co_firstlineno})" if code else ""
        return f"{self.where}: {name}{line}"

    def _attribute(self, name: str) -> Any:
        try:
            return getattr(self.thing, name, None)
        except Exception as error:  # a property runs code too
            raise self._raised(name, error) from error

    def _raised(self, name: str, error: BaseException) -> InputError:
        frames = traceback.extract_tb(error.__traceback__)[1:]
        own = [frame for frame in frames if frame.filename == frames[0].filename]
        line = f" ({own[-1].filename}, line {own[-1].lineno})" if own else ""
        return InputError(f"{self.where}: {name}{line} raised {type(error).__name__}: {error}")


def point_text(point: NDArray[Any]) -> str:
    entries = [f"{float(entry):.6g}" for entry in point[:6]]
    if len(point) > 6:
        entries.append("…")
    return f"({', '.join(entries)})"
