"""One run of a user's method. Whatever goes wrong in it is reported with the user's own line."""

import math
import numbers
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from fwtheory.exact.arrays import Scalar, Vector, floats, is_exact, same
from fwtheory.methods.adapter import place, place_of_definition, place_of_error
from fwtheory.methods.base import Iterate, Method
from fwtheory.methods.own_numbers import (
    Exact,
    FloatInExactRun,
    copy_in_floats,
    from_exact_user,
    to_exact_user,
)
from fwtheory.methods.watchdog import Stuck, Watchdog
from fwtheory.runtime.errors import Cause, InputError, Undecided
from fwtheory.sets.base import FeasibleSet

OFFERED = ("start", "f", "grad", "lmo", "nep", "beta", "eta", "step_size")
# A step that depends on the iterate can triple its digits every time.
_MOST_BITS = 30_000
_MOST_CALLS_A_STEP = 20_000
# The timer costs more than a step in floats, so there it covers only the first few.
_TIMED_FLOAT_STEPS = 3
# In floats, as shares of the size of the points.
_ON_THE_SEGMENT, _INSIDE = 1e-12, 1e-6


class MethodError(InputError):
    """The message begins with the user's file and line."""

    # Whether another problem might not bring it about.
    depends_on_problem = False


class _Misuse(Exception):
    """The message says what the method did."""


class _LeftTheSet(_Misuse):
    pass


def _unchanged(value: Any) -> Any:
    return value


class OwnRun:
    """The method gets copies, so it may change them in place. Symbols go through as they are.

    With `feasible_set`, each iterate is seen to lie in it.
    """

    def __init__(
        self, method: Method, offered: Mapping[str, Any], feasible_set: FeasibleSet | None = None
    ) -> None:
        self._method, self._offered, self._set = method, offered, feasible_set
        self._start = offered["start"]
        self._is_numeric = isinstance(self._start, np.ndarray)
        self._is_exact = self._is_numeric and is_exact(self._start)
        self._to_user: Callable[[Any], Any] = _unchanged
        self._from_user: Callable[[Any], Any] = _unchanged
        if self._is_exact:
            self._to_user, self._from_user = to_exact_user, from_exact_user
        elif self._is_numeric:
            self._to_user = self._from_user = copy_in_floats
        self._generator: Any = None
        self._held: Any = None  # the method's own array, which it last yielded
        self._watchdog, self._t = Watchdog(), 0
        self._answers: list[Vector] = []  # of lmo and nep, in the present step
        self._oracle_error: BaseException | None = None

    def iterates(self) -> Iterator[Iterate]:
        last = self._next(None)
        if last is None:
            raise self._error("never yields: it must yield the start, and then each iterate")
        if self._is_numeric and not same(last.x, self._start):
            raise self._error("must yield the start first, as x₁")
        while last is not None:
            yield last
            last = self._next(last)

    def continue_from(self, point: Vector) -> None:
        """Writes a trace's point into the array that was last yielded, so that rounding does not gather."""
        held = self._held
        if isinstance(held, np.ndarray) and held.dtype == float and held.flags.writeable:
            held[:] = point

    def _next(self, last: Iterate | None) -> Iterate | None:
        self._answers.clear()
        self._watchdog.calls = 0
        try:
            if self._is_numeric and not self._is_exact and self._t > _TIMED_FLOAT_STEPS:
                yielded = next(self._generator, self)
            else:
                with self._watchdog:
                    self._generator = self._generator or self._started()
                    yielded = next(self._generator, self)
            self._t += 1
            return None if yielded is self else self._read(yielded, last)
        except Stuck as error:
            raise self._error("runs on and never yields its next iterate", error) from None
        except _Misuse as error:
            raise self._error(str(error), error, depends_on_problem=isinstance(error, _LeftTheSet)) from None
        except FloatInExactRun as error:
            advice = "use whole numbers, eta(t) and fractions.Fraction, as in Fraction(2, t + 1)"
            raise self._error(
                f"brings {error} into an exact run, which takes no float; {advice}", error
            ) from None
        except (Exception, SystemExit) as error:
            if error is self._oracle_error or type(error).__module__.startswith("fwtheory."):
                raise
            raise self._error(
                f"raised {type(error).__name__}: {error}", error, depends_on_problem=True
            ) from error

    def _started(self) -> Iterator[Any]:
        given = {name: self._handed_over(name) for name in OFFERED if name in self._offered}
        generator = self._method.adapter.call(given)
        if not isinstance(generator, Iterator):
            raise _Misuse(f"never yields: it returned {type(generator).__name__}, and must be a generator")
        return generator

    def _error(
        self, what: str, cause: BaseException | None = None, *, depends_on_problem: bool = False
    ) -> MethodError:
        function = self._method.function
        if paused := getattr(self._generator, "gi_frame", None):  # at the yield that is at fault
            where = place(paused.f_code.co_filename, paused.f_lineno)
        elif cause is not None:
            where = place_of_error(cause, function)
        else:
            where = place_of_definition(function)
        error = MethodError(" ".join(f"{where}: the method {self._method.name} {what}".splitlines()))
        error.depends_on_problem = depends_on_problem
        return error

    def _handed_over(self, name: str) -> Any:
        offered = self._offered[name]
        if name in ("start", "beta"):
            return self._to_user(offered)
        if name == "eta":
            return lambda t: self._asked(offered, self._step_number(t))
        if name == "step_size":
            return self._step_size
        doing, finds_vertex = f"gives {name}", name in ("lmo", "nep")
        return lambda vector: self._asked(offered, self._vector(vector, doing), finds_vertex=finds_vertex)

    def _step_size(self, x: Any, gradient: Any, direction: Any, eta: Any) -> Any:
        vectors = [self._vector(each, "gives step_size") for each in (x, gradient, direction)]
        return self._asked(self._offered["step_size"], *vectors, self._from_user(eta))

    @staticmethod
    def _step_number(t: Any) -> int:
        if not isinstance(t, (int, np.integer)) or t < 1:
            raise _Misuse(f"asks for eta({t!r}), but the steps are t = 1, 2, …")
        return int(t)

    def _asked(self, oracle: Callable[..., Any], *arguments: Any, finds_vertex: bool = False) -> Any:
        """The time and the errors of an oracle are not the method's."""
        watchdog = self._watchdog
        watchdog.calls += 1
        if watchdog.calls > _MOST_CALLS_A_STEP:
            raise _Misuse(f"never yields its next iterate, after {_MOST_CALLS_A_STEP} calls of its oracles")
        watchdog.is_paused = True
        try:
            answer = oracle(*arguments)
        except Exception as error:
            self._oracle_error = error
            raise
        finally:
            watchdog.is_paused = False
        if finds_vertex:
            self._answers.append(answer)
        return self._to_user(answer)

    def _vector(self, value: Any, doing: str) -> Vector:
        if not self._is_numeric:
            return value
        if getattr(value, "shape", None) != self._start.shape and np.shape(value) != self._start.shape:
            found = f"an array of shape {np.shape(value)}" if np.ndim(value) else type(value).__name__
            raise _Misuse(f"{doing} {found}, and not a vector of the start's length")
        vector: Vector = self._from_user(value)
        if self._is_exact:
            if any(entry.height_bits() > _MOST_BITS for entry in vector):
                raise Undecided(Cause.TOO_COSTLY, "the exact iterates have too many digits to go on")
        elif not math.isfinite(vector.dot(vector)):
            raise Undecided(Cause.NOT_FINITE, f"{self._method.name} {doing} a vector that is not finite")
        return vector

    def _read(self, yielded: Any, last: Iterate | None) -> Iterate:
        named = yielded if isinstance(yielded, dict) else {"x": yielded}
        if "x" not in named:
            raise _Misuse('yields a dictionary without the iterate, which belongs under "x"')
        self._held = named["x"]
        x = self._vector(self._held, "yields")
        own = {
            name: self._variable(name, value)
            for name, value in named.items()
            if name != "x" and self._can_be_named(value)
        }
        if last is None:
            return Iterate(x, own=own)
        vertex = self._answers[0] if len(self._answers) == 1 else None
        step = None
        if self._is_numeric and vertex is not None:
            step = _step_toward(vertex, last.x, x)
        if self._set is not None and not (step is not None and 0 <= step <= 1):
            self._require_inside(self._set, x, last.x)
        return Iterate(x, own.get("v", vertex), step=own.get("step", step), own=own)

    def _can_be_named(self, value: Any) -> bool:
        """A claim has numbers and vectors. It has no use for a label, or for a matrix of atoms."""
        if not self._is_numeric:
            return True
        if isinstance(value, np.ndarray):
            return bool(value.shape == self._start.shape)
        return isinstance(value, Exact | numbers.Real | np.bool_)

    def _variable(self, name: str, value: Any) -> Any:
        if isinstance(value, np.ndarray):
            return self._vector(value, f"yields as {name}")
        if isinstance(value, bool | np.bool_):
            value = int(value)
        return self._from_user(value)

    def _require_inside(self, feasible_set: FeasibleSet, x: Vector, before: Vector) -> None:
        if same(x, before):
            return
        if self._is_exact and hasattr(feasible_set, "contains"):
            is_inside = feasible_set.contains(x)
        else:
            point = floats(x)
            size = np.abs(point).max() + np.abs(feasible_set.lmo(point)).max()
            is_inside = feasible_set.excess(point) <= _INSIDE * size
        if not is_inside:
            shown = ", ".join(f"{float(entry):.6g}" for entry in x[:6]) + ", …" * (len(x) > 6)
            raise _LeftTheSet(f"leaves the set: it yields x_{self._t} = ({shown})")


def _step_toward(vertex: Vector, x: Vector, reached: Vector) -> Scalar | None:
    """The s for which reached = x + s·(vertex − x), if there is just one."""
    direction, moved = vertex - x, reached - x
    length_sq = direction.dot(direction)
    if length_sq == 0:
        return None
    step = moved.dot(direction) / length_sq
    missed = moved - step * direction
    if is_exact(x):
        return step if all(entry == 0 for entry in missed) else None
    if missed.dot(missed) > _ON_THE_SEGMENT**2 * (length_sq + x.dot(x)):
        return None
    return step
