"""What any first-order method owes: it gets on, and the gap that it reports is true."""

import numpy as np

from fwtheory.exact.real import ends
from fwtheory.traces.checks import (
    AFTER_A_FAULT,
    CERTIFICATE,
    GAP,
    PROGRESS,
    STALL,
    TOO_COARSE,
    UNKNOWN_OPTIMUM,
    Fault,
    Findings,
    point_text,
)
from fwtheory.traces.tolerance import norm
from fwtheory.traces.trace import Trace
from fwtheory.traces.transition import CLEAR, Transition

# The lazy method's own guarantee is this many times that of Frank-Wolfe.
DEFAULT_RATE_FACTOR = 4.0
# Times the rate factor, so many steps must gain what one short step would.
_PATIENCE = 12
# A lazy method halves its threshold far fewer times in a row, and a block method soon finds a block to move.
_LONGEST_REST = 120
_TOO_EARLY = "the rate still allows the first error"
_NOT_CONVEX = "it needs a convex objective"


def error_between(trace: Trace, value: float) -> tuple[float, float]:
    """The least and the most by which a value of f can exceed the optimal one."""
    lo, hi = ends(trace.constants.f_star)
    return value - float(hi), value - float(lo)


def check_reported_gap(trace: Trace, findings: Findings, x: np.ndarray, reported: float, t: int) -> None:
    """`x` is x_t. A wrong gap spoils no later step, so the examination goes on."""
    step = t - 1 if trace.gaps is not None else None
    f, slack = trace.problem.objective, 2 * trace.tolerance.value(t)
    gap, told = trace.problem.gap_at(x), f"a gap of {reported:.10g} at {point_text(x)}"
    # The true gap bounds the error of a convex f, so the optimum is needed only below it.
    is_low = f.is_convex and reported < gap - slack
    if is_low and (error := error_between(trace, f.value(x))[0]) > reported + slack:
        findings.add(Fault(CERTIFICATE, step, f"a gap of at least the error, {error:.10g}", told))
        findings.leave_open([GAP], AFTER_A_FAULT)
    elif abs(reported - gap) > slack:
        findings.leave_open([CERTIFICATE], AFTER_A_FAULT)
        findings.add(Fault(GAP, step, f"a gap of {gap:.10g}", told))
    elif f.is_convex:
        findings.hold([CERTIFICATE, GAP])
    else:
        findings.hold([GAP])
        findings.excuse([CERTIFICATE], _NOT_CONVEX)


class Progress:
    """Judges the first `count` points against `factor` times the rate of Frank-Wolfe."""

    def __init__(self, trace: Trace, count: int) -> None:
        f, points = trace.problem.objective, trace.points[:count]
        self._trace, self._factor = trace, trace.habits.rate_factor or DEFAULT_RATE_FACTOR
        self._values = np.array([f.value(x) for x in points])
        self._gaps = np.array([trace.problem.gap_at(x) for x in points])
        self._range = trace.beta * float(trace.extremes.diameter_sq_range[1])
        self._floor = float((self._values - self._gaps).max())  # f* is no lower
        self._urged = self.idle_steps = 0

    def judge(self, t: int, findings: Findings) -> None:
        """Step t, which reaches x_{t+1}."""
        if not self._trace.tolerance.is_fine(t):
            findings.leave_open([PROGRESS, STALL], TOO_COARSE)
            return
        try:
            self._judge_rate(t, findings)
        except Fault as fault:
            findings.add(fault)
        try:
            self._judge_stall(t)
            self._judge_rest(t)
        except Fault as fault:
            findings.add(fault)
        else:
            findings.hold([STALL])

    def _judge_rate(self, t: int, findings: Findings) -> None:
        if not self._trace.problem.objective.is_convex:
            findings.excuse([PROGRESS], _NOT_CONVEX)
            return
        # Only a full first step brings the error below βD², and most methods take none.
        bound = self._factor * 2 * max(self._range, self._gaps[0]) / (t + 2)
        allowed, most = bound + 2 * self._trace.tolerance.value(t), self._values[t] - self._floor
        if most > allowed:
            least, most = error_between(self._trace, self._values[t])
            if least > allowed:
                expected = (
                    f"an error of at most {bound:.6g}, which is {self._factor:g} times the classic rate"
                )
                found = f"{least:.6g} at x_{t + 1} = {point_text(self._trace.points[t])}"
                raise Fault(PROGRESS, t, expected, found)
        first = self._values[0] - self._floor
        if most > allowed:
            findings.leave_open([PROGRESS], UNKNOWN_OPTIMUM)
        elif bound < first or most <= first / 2:  # or else a code that never moves would pass as well
            findings.hold([PROGRESS])
        else:
            findings.excuse([PROGRESS], _TOO_EARLY)

    def _judge_stall(self, t: int) -> None:
        """At a gap above 2βD²/(t+1) even the open-loop step lowers f, so no method has a reason to wait."""
        gap, tolerance = self._gaps[t - 1], self._trace.tolerance
        is_urged = gap > 2 * self._range / (t + 1) and self._could_gain(t)
        self._urged = self._urged + 1 if is_urged else 0
        if self._urged < (window := round(_PATIENCE * self._factor)):
            return
        gap = self._gaps[t - window : t].min()
        gained = self._values[t - window] - self._values[t - window : t + 1].min()
        owed = gap / 2 * min(1, gap / (self._range or gap))
        if gained + tolerance.value(t) < owed:
            expected = f"{window} steps to lower f by {owed:.6g}, as a single short step would"
            raise Fault(STALL, t, expected, f"a fall of {gained:.6g}, at gaps of {gap:.6g} and more")

    def _could_gain(self, t: int) -> bool:
        """Whether a step from x_t would lower f by more than rounding."""
        if not self._trace.tolerance.is_optimal(t, self._gaps[t - 1]):
            return True
        now = Transition(self._trace, t)
        return not now.from_optimum and now.gain > CLEAR * now.noise

    def _judge_rest(self, t: int) -> None:
        trace, gap = self._trace, self._gaps[t - 1]
        is_still = norm(trace.points[t] - trace.points[t - 1]) <= trace.tolerance.ulps * trace.tolerance.reach
        self.idle_steps = self.idle_steps + 1 if is_still and self._could_gain(t) else 0
        if self.idle_steps > _LONGEST_REST:
            found = f"{self.idle_steps} steps without a move, at a gap of {gap:.6g}"
            raise Fault(STALL, t, "a move that lowers f", found)
