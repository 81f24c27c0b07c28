"""The implementation under test: a function, MODULE:FUNCTION, or a command that speaks the protocol."""

import json
import math
import os
import time
from collections.abc import Sequence
from functools import partial
from typing import Any, Self, TypeAlias

import numpy as np

from fwtheory.exact.arrays import Matrix
from fwtheory.guard.calling import TOO_MANY_VERTICES, Function, load, reply_to, serve
from fwtheory.guard.process import Misbehaved, Process
from fwtheory.guard.task import Task, family_of, request_of
from fwtheory.guard.watching import MOST_NOTED
from fwtheory.runtime.errors import InputError, NotApplicable, Undecided

Target: TypeAlias = Function | str | Sequence[str]

DEFAULT_TIMEOUT = 10.0
_IMPORT_SECONDS = 60.0
_BYTES_A_NUMBER, _SPARE_BYTES = 400, 1 << 20
_BYTES_EVALUATED = 16 * MOST_NOTED
_REPLY_KEYS = ("x", "error", "gap", "evaluated", "calls")
# A longer run gets more time in proportion.
_STEPS_A_TIMEOUT = 300
# Once a code has hung, it gets this multiple of its slowest reply's time, or this share of the limit.
_SLOWEST_TIMES, _LEAST_SHARE = 10, 1 / 20
# It is given up after so many fatal failures in a row, before and after its first reply.
_FATAL_AT_FIRST, _FATAL_IN_A_ROW = 3, 8
_LOST_TIMEOUTS = 4
_SHOWN = 80


class Subject:
    """Use it in a `with`. Its process starts on first use, and again after a crash, a hang or garbled output.

    `timeout` is the seconds allowed for one reply. With None, a function runs in this process.
    """

    def __init__(self, target: Target, *, timeout: float | None = DEFAULT_TIMEOUT) -> None:
        self.command = None if callable(target) or isinstance(target, str) else _command(target)
        if timeout is not None and not (isinstance(timeout, int | float) and 0 < timeout < 1e6):
            raise InputError(f"timeout: expected a positive number of seconds or None, not {timeout!r}")
        self.target, self.timeout = target, timeout
        self._process: Process | None = None
        self._slowest = self._lost = 0.0
        self._fatal_in_a_row = 0
        self.has_hung = False
        # A program is told a set's family only if the user named sets, as an older one may refuse new keys.
        self.is_told_families = False

    @property
    def is_hopeless(self) -> bool:
        """Whether further requests would only cost their time again."""
        allowed = _FATAL_IN_A_ROW if self._slowest else _FATAL_AT_FIRST
        return self._fatal_in_a_row >= allowed or self._lost > _LOST_TIMEOUTS * (self.timeout or math.inf)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        self.close(gently=kind is None)

    def close(self, *, gently: bool = False) -> None:
        process, self._process = self._process, None
        if process:
            process.close(gently=gently)

    def iterates(self, task: Task) -> Matrix:
        """x₁, x₂, … as finite floats, one a row. Raises Misbehaved or Undecided."""
        return points_in(self.ask(task, "iterates"), task.dim, task.steps + 1)

    def ask(self, task: Task, wanted: str, **details: Any) -> dict[str, Any]:
        """Raises NotApplicable where the implementation cannot take the task."""
        if self.command and task.has_too_many_vertices:
            raise NotApplicable(f"{TOO_MANY_VERTICES}, and a program has no oracle to use in their place")
        request = {"task": request_of(task, whole=True), "wanted": wanted, **details}
        if self.command is None and self.timeout is None:
            return _accepted(reply_to(self._function(), request))
        if self.command:
            request = request_of(task) | (family_of(task) if self.is_told_families else {})
        limit = _SPARE_BYTES + task.dim * (_BYTES_A_NUMBER * (task.steps + 1) + _BYTES_EVALUATED)
        length, began = max(task.steps / _STEPS_A_TIMEOUT, 1), time.monotonic()
        try:
            reply = self._exchange(request, limit, length)
        except (Misbehaved, Undecided) as failure:
            self.close()
            self.has_hung |= isinstance(failure, Undecided) or failure.timed_out
            self._fatal_in_a_row += 1
            self._lost += (time.monotonic() - began) / length
            raise
        self._slowest, self._fatal_in_a_row = max(self._slowest, (time.monotonic() - began) / length), 0
        return _accepted(reply)

    def _function(self) -> Any:
        return load(self.target) if isinstance(self.target, str) else self.target

    def _exchange(self, request: dict[str, Any], limit: int, length: float) -> dict[str, Any]:
        seconds = self.timeout or 1e6
        if self.has_hung:
            seconds = min(seconds, max(_SLOWEST_TIMES * self._slowest, _LEAST_SHARE * seconds))
        seconds *= length
        if self._process is None:
            seconds *= 2 if self.command else 1  # an interpreter may be slow to start
            self._process = Process(self.command or partial(serve, self.target))  # type: ignore[arg-type]
            if not self.command:
                _accepted(_parsed(self._process.exchange(b"", seconds=_IMPORT_SECONDS, most_bytes=limit)))
        line = self._process.exchange(json.dumps(request).encode() + b"\n", seconds=seconds, most_bytes=limit)
        reply = _parsed(line)
        if self._process.has_more:
            raise Misbehaved("more than one line for one request")
        return {key: reply[key] for key in _REPLY_KEYS if key in reply} if self.command else reply


def _command(target: Any) -> list[str]:
    if not isinstance(target, list | tuple) or not target:
        raise InputError("expected a function, MODULE:FUNCTION, or a command as a list of words")
    return [os.fspath(word) for word in target]


def _parsed(line: bytes) -> dict[str, Any]:
    try:
        reply = json.loads(line)
    except (ValueError, RecursionError):
        reply = None
    if not isinstance(reply, dict):
        shown = _short(line[: 4 * _SHOWN].decode(errors="replace"))
        raise Misbehaved(f"a line that is not a JSON object: {shown}")
    return reply


def _accepted(reply: dict[str, Any]) -> dict[str, Any]:
    if "bad input" in reply:
        raise InputError(reply["bad input"])
    if "unsuited" in reply:
        raise NotApplicable(reply["unsuited"])
    if reply.get("error") and "x" not in reply:
        raise Misbehaved(str(reply["error"])[: 8 * _SHOWN])
    return reply


def _short(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= _SHOWN else text[:_SHOWN] + " …"


def is_finite(value: Any) -> bool:
    return (type(value) is float and math.isfinite(value)) or (type(value) is int and abs(value) < 2**1000)


def points_in(reply: dict[str, Any], dim: int, most: int, key: str = "x") -> Matrix:
    rows = reply.get(key)
    if not isinstance(rows, list) or not rows:
        raise Misbehaved(f'no list of points under "{key}": {_short(reply.get(key, reply))}')
    for number, row in enumerate(rows, start=1):
        if dim == 1 and not isinstance(row, list):  # Octave and R write a column as a flat list
            row = rows[number - 1] = [row]
        if not isinstance(row, list) or len(row) != dim or isinstance(row[0], list):
            raise Misbehaved(f"a wrong shape: point {number} is {_short(row)}, in dimension {dim}")
        if not all(map(is_finite, row)):
            raise Misbehaved(f"point {number} is {_short(row)}, which is not finite")
    if len(rows) > most:
        raise Misbehaved(f"{len(rows)} points, where at most {most} were asked for")
    return np.array(rows, dtype=float)
