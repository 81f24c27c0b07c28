"""Calls a user's Python function with the arguments that its parameters name."""

import importlib
import itertools
import json
import sys
import traceback
from collections import ChainMap
from collections.abc import Iterator, Mapping
from functools import reduce
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from fwtheory.guard.task import ARRAYS, Task
from fwtheory.guard.watching import WatchedTask, handed_over
from fwtheory.methods.adapter import Adapter, place
from fwtheory.methods.adapter import Function as Function
from fwtheory.runtime.errors import InputError, NotApplicable
from fwtheory.strategies.dyadic_sets import MOST_VERTICES

# What a parameter of these names needs before a task has it.
_OPTIONS = {
    **dict.fromkeys(("A", "b"), "--objective least-squares or distance"),
    "diagonal": "--objective separable",
    "k": "--sets k-sparse",
    "shape": "--sets birkhoff, spectrahedron, nuclear-ball or spectral-ball",
    "noise": "--method sfw or nep-sfw",
    **dict.fromkeys(("sample_grad", "batch"), "--batch FORMULA"),
}
TOO_MANY_VERTICES = f"the set has more than {MOST_VERTICES:,} vertices"


def load(name: str, *, must_be_callable: bool = True) -> Function:
    """MODULE:FUNCTION, where MODULE may lie in the current folder, or be the path of a file."""
    module, _, attribute = name.rpartition(":")
    if not module or not attribute:
        raise InputError(f"{name}: expected MODULE:FUNCTION")
    sys.path.insert(0, str(Path.cwd()))
    if module.endswith(".py"):
        sys.path.insert(0, str(Path(module).resolve().parent))
        module = Path(module).stem
    try:
        function: Function = reduce(getattr, attribute.split("."), importlib.import_module(module))  # type: ignore[assignment]
    except (Exception, SystemExit) as error:
        raise InputError(f"{name}: cannot be loaded: {type(error).__name__}: {error}") from error
    if must_be_callable and not callable(function):
        raise InputError(f"{name}: is not a function")
    return function


class _Sizes(list[int]):
    """m₁, m₂, … as in a request. It may also be called with t, as `eta` is."""

    def __call__(self, t: int) -> int:
        return self[min(t, len(self)) - 1]


def _call(function: Function, task: WatchedTask, *leading: Any) -> Any:
    """One required parameter with no known name gets the whole task."""
    adapter = Adapter(function, len(leading))
    offered: Mapping[str, Any] = task
    # Only where it is required: a code with `eta=0.1`, or with **keywords, means a number by that name.
    if adapter.count > 1 and any(each.key == "eta" for each in adapter.unknown(task)):
        offered = ChainMap({"eta": task.eta}, task)  # type: ignore[arg-type]
    if task.batch is not None:
        offered = ChainMap({"sample_grad": task.sample_grad, "batch": _Sizes(task.batch)}, offered)  # type: ignore[arg-type]
    needs_vertices = any(each.key == "vertices" and each.is_required for each in adapter.parameters)
    if needs_vertices and task.has_too_many_vertices:
        raise NotApplicable(f"{TOO_MANY_VERTICES}, and the function takes them; it could take lmo or nep")
    if task.curvatures is not None and any(each.key == "Q" for each in adapter.parameters):
        raise NotApplicable("Q is too large to write out; the function could take grad, or diagonal")
    unknown = adapter.unknown(offered)
    for each in unknown:
        if each.key in _OPTIONS and adapter.count > 1:
            raise InputError(f"the function takes {each.name}, which comes only with {_OPTIONS[each.key]}")
    in_order, named = adapter.arguments(offered, whole=task)
    if any(each.key == "blocks" and not each.is_required for each in adapter.parameters):
        named.pop("blocks", None)  # a code with `blocks=4` means how many to make
    knew_steps = task.knows_steps
    named |= adapter.remaining(offered)
    vars(task)["knows_steps"] = knew_steps  # a function may well ignore what its **keywords hold
    if len(unknown) > 1 or not (leading or in_order or named):
        raise InputError(
            f"the function's parameters ({', '.join(each.name for each in unknown)}) say nothing of what it"
            f" needs: take one Task, or any of {', '.join(task)}"
        )
    return function(*leading, *in_order, **named)


def _numbers(value: Any, task: Task) -> Any:
    """A copy, since the function may go on to change its array."""
    if isinstance(value, Mapping) and "x" in value:  # as a method yields it, with its own variables
        value = value["x"]
    array = task.flat(value)
    if array.dtype.kind not in "fiubO":
        raise TypeError(f"it returned values of type {array.dtype}, and not real numbers")
    return array.astype(float).tolist()


def _iterates(function: Function, task: WatchedTask, request: Mapping[str, Any]) -> dict[str, Any]:
    returned, most = _call(function, task), request["task"]["steps"] + 1
    reported = returned if isinstance(returned, Mapping) and "x" in returned else {"x": returned}
    if not isinstance(returned := reported["x"], Iterator | list | tuple) and not np.ndim(returned):
        return {"error": f"it returned {type(returned).__name__}, and not a list of iterates"}
    rest = iter(returned)
    points = [_numbers(point, task) for point in itertools.islice(rest, most)]
    # A generator that never looked at `steps` may be endless by design.
    if (task.knows_steps or rest is not returned) and _has_more(rest):
        return {
            "error": f"more than {most} points, where at most {most} were asked for: does its counter rise?"
        }
    reply: dict[str, Any] = {"x": points}
    if task.method == "any" and (gap := reported.get("gap")) is not None:
        is_list = np.ndim(gap) > 0
        reply["gap"] = [None if each is None else float(each) for each in gap] if is_list else float(gap)
    reply["took rho"] = task.took_rho
    if task.draws:
        reply["draws"] = task.draws
    elif task.noise is not None and all(np.shape(point) == task.start.shape for point in points):
        reply["noise rows"] = task.noise_at(points)
    return reply


def _has_more(points: Iterator[Any]) -> bool:
    """What a generator does after its last iterate, such as reading beyond ρ, is no fault."""
    try:
        return next(points, None) is not None
    except Exception:
        return False


def _answers(function: Function, task: WatchedTask, request: Mapping[str, Any]) -> dict[str, Any]:
    answers = []
    for query in np.array(request["queries"], dtype=task.dtype):
        try:
            answer: dict[str, Any] = {"x": [_numbers(_call(function, task, given := query.copy()), task)]}
            answers.append(
                answer if np.array_equal(given, query) else {"error": "it changed its argument in place"}
            )
        except (Exception, SystemExit) as error:
            if task.integers or isinstance(error, InputError | NotApplicable):
                raise
            answers.append(_failure(error))
    return {"answers": answers}


def _final_point(function: Function, task: WatchedTask, request: Mapping[str, Any]) -> dict[str, Any]:
    point, gap = _call(function, task)
    return {"x": [_numbers(point, task)], "gap": _numbers(gap, task)}


_WANTED = {"iterates": _iterates, "answers": _answers, "final point": _final_point}


def reply_to(function: Function, request: Mapping[str, Any]) -> dict[str, Any]:
    given = handed_over(request["task"])
    try:
        reply = _WANTED[request["wanted"]](function, given, request)
    except InputError as error:
        return {"bad input": str(error)}
    except NotApplicable as error:
        return {"unsuited": str(error)}
    except (Exception, SystemExit) as error:
        if given.integers:  # refusing integer arrays is fair; only truncating in silence is not
            return reply_to(function, {**request, "task": request["task"] | {"integers": False}})
        if given.has_too_many_vertices and isinstance(error, TypeError | AttributeError):
            return {"error": f"{_failure(error)['error']}; {TOO_MANY_VERTICES}, so `vertices` is None"}
        return _failure(error)
    original = handed_over(request["task"])
    if changed := [key for key in ARRAYS if not np.array_equal(getattr(given, key), getattr(original, key))]:
        return {"error": f"it changed its input {changed[0]} in place"}
    reply["calls"] = dict(given.calls)
    evaluated = np.array(given.evaluated).reshape(-1, given.dim)
    # As bytes, since a search asks for many points and JSON is slow with numbers.
    return reply | {"evaluated bytes": evaluated[np.isfinite(evaluated).all(axis=1)].tobytes().hex()}


def _failure(error: BaseException) -> dict[str, str]:
    return {"error": f"{type(error).__name__}: {error}{_place(error)}"}


def _place(error: BaseException) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [frame for frame in frames if Path(frame.filename).parent != Path(__file__).parent]
    if not theirs:
        return ""
    return f" ({place(theirs[-1].filename, theirs[-1].lineno or 0)})"


def serve(target: Function | str, requests: BinaryIO, replies: BinaryIO) -> None:
    """The loop of a forked process. Its first line says whether the function was loaded."""

    def send(reply: dict[str, Any]) -> None:
        replies.write(json.dumps(reply).encode() + b"\n")
        replies.flush()

    try:
        function = load(target) if isinstance(target, str) else target
    except InputError as error:
        send({"bad input": str(error)})
        return
    send({})
    for line in requests:
        send(reply_to(function, json.loads(line)))
