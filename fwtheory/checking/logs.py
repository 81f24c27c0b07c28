"""Traces that hold only some of the steps, or only values, as solvers' logs do."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from fwtheory.checking.readings import as_recorded, possible_pairs
from fwtheory.checking.request import Request
from fwtheory.checking.starts import starting_at
from fwtheory.claims.claim import Claim
from fwtheory.claims.frames import EndOfRun, Step
from fwtheory.claims.validation import needs_other_start, require_extreme_start
from fwtheory.claims.views.numbers import around, not_negative
from fwtheory.claims.views.recorded import RoundedView, rounded_error
from fwtheory.claims.witness import claim_fields
from fwtheory.conformance.guarantees import TraceRun
from fwtheory.constants.enclosed import EnclosedConstants
from fwtheory.constants.interface import ProblemConstants
from fwtheory.exact.arrays import ZERO, Vector, floats
from fwtheory.exact.real import Number, between, enclose, ends, minimum
from fwtheory.formats.recording import Recorded, RecordedTrace
from fwtheory.methods.base import Iterate
from fwtheory.methods.registry import ANY, traits_of
from fwtheory.problem import FORMAT, Problem
from fwtheory.runtime.errors import Cause, NotApplicable, Undecided
from fwtheory.traces.checks import Habits
from fwtheory.traces.trace import Trace

KIND = "log"
NO_ITERATES = "the log holds no iterates"
_NO_START = "it needs the start, which neither the problem nor the log gives"


@dataclass(frozen=True, eq=False)
class Log:
    """`trace` holds a point for each of the `times`, or else the start alone, and then there are `values`.

    is_guessed: nobody named the method, so a failure says little.
    knows_precision: the user said in which precision the values were computed.
    """

    trace: Trace
    times: Vector
    values: Mapping[str, Recorded]
    knows_start: bool
    is_guessed: bool = False
    knows_precision: bool = False

    @cached_property
    def rows(self) -> dict[int, int]:
        return {t: row for row, t in enumerate(self.times.tolist())}

    @cached_property
    def in_single(self) -> Log:
        """The same values with the tolerance of a run in single precision. Points show their own."""
        if not self.values or self.knows_precision or self.trace.dtype != "float64":
            return self
        return replace(self, trace=self.trace.reread(dtype="float32"))

    @cached_property
    def fits_single(self) -> bool:
        """Whether each value, as far as its digits go, is a number of single precision."""
        with np.errstate(all="ignore"):
            return not any(
                (abs(numbers - numbers.astype(np.float32)) > radii).any()
                for numbers, radii, _ in self.values.values()
            )

    @cached_property
    def _last_finite(self) -> dict[str, int]:
        rows = {name: np.flatnonzero(np.isfinite(column.numbers)) for name, column in self.values.items()}
        return {name: int(found.max(initial=-1)) for name, found in rows.items()}

    def why_absent(self, name: str, row: int) -> NotApplicable | Undecided:
        """For a value that `logged` does not give. Solvers write inf or NaN for one that they lack."""
        absent = NotApplicable(f"the log has no {'value of f' if name in ('f', 'h') else name}")
        if name not in self.values:
            return absent
        last_row, last_finite = len(self.times) - 1, self._last_finite[name]
        is_blank = math.isnan(self.values[name].numbers[row]) and not self.values[name].radii[row]
        if row == 0 or (row == last_row == last_finite + 1 and name in ("gap", "dual")):
            return NotApplicable(f"the log has no {name} in its first or last row")
        if is_blank and (row < last_finite or any(last >= row for last in self._last_finite.values())):
            return absent
        if row < last_finite:
            return Undecided(
                Cause.NOT_FINITE, f"{name} is inf or NaN in some rows; leave out what is unknown"
            )
        told = f"{name} is not finite from step {self.times[last_finite + 1]} on"
        return Undecided(Cause.UNCONFIRMED, f"{told}: the run blew up, or else remove the unused rows")

    def logged(self, name: str, row: int) -> tuple[float, float] | None:
        """The value, and the rounding of its digits."""
        if not self.values:
            measure = {"f": self.trace.value_at, "gap": self.trace.gap_at}.get(name)
            return (measure(row), 0.0) if measure else None
        column = self.values.get(name)
        if column is None or not math.isfinite(column.numbers[row]):
            return None
        return float(column.numbers[row]), float(column.radii[row])


def make_log(problem: Problem, recorded: RecordedTrace, method: str, rule: str | None, habits: Habits) -> Log:
    knows_start = problem.start_given
    if recorded.points is None:
        start = floats(problem.start)[None, :]
        trace = Trace(problem=problem, method=method, rule=rule, points=start, habits=habits)
    else:
        trace = as_recorded(problem, recorded, ANY.name, habits)  # no legal move vouches for any point
        if not knows_start and (knows_start := bool(recorded.times[0] == 1)):
            problem = starting_at(problem, trace.points[0], trace.tolerance.length(0))
    trace = trace.reread(
        problem=problem, method=method, rule=rule, traits=traits_of(method), known=EnclosedConstants(problem)
    )
    return Log(trace, recorded.times, {} if recorded.points else recorded.values, knows_start)


def read_log(request: Request, recorded: RecordedTrace) -> Log:
    method, rule = possible_pairs(request)[0]
    log = make_log(request.problem, recorded, method, rule, request.habits)
    if request.problem.start_given:
        require_extreme_start(request.problem, method, request.where)
    if needs_other_start(log.trace.problem, method):  # so the row numbered 1 is x₂
        log = make_log(request.problem, replace(recorded, steps=log.times + 1), method, rule, request.habits)
    if request.precision:
        dtype = "float32" if request.precision == "single" else "float64"
        log = replace(log, trace=log.trace.reread(dtype=dtype), knows_precision=True)
    return replace(log, is_guessed=not (request.method or request.is_named))


class LogRun(TraceRun):
    """Has a frame for each row. A statement about a step that is not recorded is left out."""

    def __init__(
        self, claim: Claim, log: Log, *, constants: ProblemConstants | None = None, is_sharp: bool = False
    ) -> None:
        super().__init__(claim, log.trace, constants=constants, is_sharp=is_sharp)
        self.log = log

    @cached_property
    def sharp(self) -> TraceRun:
        return LogRun(self.claim, self.log, constants=self.constants, is_sharp=True)

    def __missing__(self, name: str) -> Any:
        if name == "D_L_sq" and not self.log.knows_start:
            return between(ZERO, ends(self["D_K_sq"])[1])
        return super().__missing__(name)

    def first_error(self) -> Number:
        if not self.log.knows_start:
            raise NotApplicable(_NO_START)
        value = float(self.problem.objective.value(floats(self.problem.start)))
        return rounded_error(self, around(value, self.view_at(1).value_error))

    def iterate(self, t: int) -> Iterate:
        if t not in self.log.rows:
            raise EndOfRun
        if self.log.values:
            raise NotApplicable(NO_ITERATES)
        return Iterate(self.trace.points[self.log.rows[t]])

    def witness(self, violation: dict[str, Any]) -> dict[str, Any]:
        return log_witness(
            self.log, claim_fields(self.claim), violation, self.claim.steps_for(violation["step"])
        )

    def view_at(self, t: int) -> RoundedView:
        return _LogView(self, t)

    def lacks_steps_before(self, t: int) -> bool:
        return int(np.searchsorted(self.log.times, t)) < t - 1

    def least_so_far(self, t: int, term: Any) -> Any:
        """A step that was not recorded may have had any value, down to 0 if the term is never negative."""
        if not term.is_nonnegative:
            return super().least_so_far(t, term)
        history = self.histories.setdefault(("least in rows", term), [])
        row = self.view_at(t).row()
        while len(history) <= row:
            history.append(self._least_up_to(len(history), term, history[-1] if history else None))
        if history[row] is None:
            raise NotApplicable(f"the log has no {term}")
        return history[row]

    def _least_up_to(self, row: int, term: Any, least: Number | None) -> Number | None:
        t, first = int(self.log.times[row]), self.claim.first_step_of(term)
        try:
            value = between(*enclose(self.step(t).evaluate(term)))
        except (NotApplicable, Undecided, EndOfRun):
            return None if least is None else between(ZERO, ends(least)[1])
        follows_on = t == first if least is None else t == self.log.times[row - 1] + 1
        least = value if least is None else minimum(least, value)
        return least if follows_on else between(ZERO, ends(least)[1])

    def steps(self) -> Iterator[Step]:
        if self.trace.traits.takes_rho and "rho" in self.claim.definitions:
            raise NotApplicable("it needs its own schedule of ρ, which only consecutive iterates show")
        if (
            not self.log.values
            and (self.trace.excesses > self.trace.tolerance.length(max(self.log.rows))).any()
        ):
            raise NotApplicable("a point lies outside the set")
        return map(self.step, self.log.rows)


class _LogView(RoundedView):
    """The point of a row, or else the values that were logged in its place."""

    def __init__(self, run: LogRun, t: int) -> None:
        super().__init__(run, t, run.trace, is_sharp=run.is_sharp)
        self._log = run.log

    def row(self) -> int:
        if self.t not in self._log.rows:
            raise EndOfRun
        return self._log.rows[self.t]

    def error(self) -> Number:
        if not self._log.values:
            return super().error()
        if (value := self._logged("f")) is not None:
            return rounded_error(self.run, value)
        if (error := self._logged("h")) is not None:
            return not_negative(*ends(error))
        raise self._log.why_absent("f" if "f" in self._log.values else "h", self.row())

    def gap(self) -> Number:
        if not self._log.values:
            return super().gap()
        if (gap := self._logged("gap")) is not None:
            return not_negative(*ends(gap))
        raise self._log.why_absent("gap", self.row())

    def _logged(self, column: str) -> Number | None:
        found = self._log.logged(column, self.row())
        if found is None:
            return None
        value, lost_digits = found
        return around(value, 0.0 if self.is_sharp else 2 * self.value_error + lost_digits)


def _saved(number: float) -> float | str | None:
    """JSON has no infinities."""
    if math.isnan(number):
        return None
    return number if math.isfinite(number) else str(number)


def log_witness(log: Log, named: dict[str, Any], violation: dict[str, Any], steps: int = 0) -> dict[str, Any]:
    trace, kept = log.trace, log.times <= max(steps, violation["step"]) + 1
    problem = trace.problem.describe()
    if not log.knows_start:
        del problem["start"]
    rows: dict[str, Any] = {
        name: {
            "values": [_saved(number) for number in column.numbers[kept].tolist()],
            "radii": np.nan_to_num(column.radii[kept], posinf=0).tolist(),
        }
        for name, column in log.values.items()
    }
    points = {} if rows else {"x": trace.points[kept].tolist(), "radius": trace.radius}
    return {
        "format": FORMAT,
        **named,
        "kind": KIND,
        "problem": problem,
        "method": trace.method,
        "rule": trace.rule,
        "rate_factor": trace.habits.rate_factor,
        "dtype": trace.dtype,
        "t": log.times[kept].tolist(),
        **(points or {"columns": rows}),
        "violation": violation,
    }
