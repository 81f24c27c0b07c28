"""The catalogue's claims on a trace. In floats, each value becomes an interval as wide as the tolerance."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import cache, cached_property
from typing import Any

import sympy
from flint import fmpq

from fwtheory.claims.blocks import after_sample
from fwtheory.claims.case import Case
from fwtheory.claims.claim import Claim
from fwtheory.claims.frames import Frame, Run, Step, Stretch
from fwtheory.claims.symbols import shift
from fwtheory.claims.views.recorded import NEEDS_MORE as NEEDS_MORE
from fwtheory.claims.views.recorded import RecordedView, RoundedView
from fwtheory.claims.witness import claim_fields
from fwtheory.conformance.examination import first_outside
from fwtheory.conformance.witness import trace_witness
from fwtheory.constants.enclosed import EnclosedConstants
from fwtheory.constants.interface import ProblemConstants
from fwtheory.exact.arrays import ONE, ZERO, exact, to_json
from fwtheory.exact.real import between, enclose, midpoint
from fwtheory.formulas.compiling import EXACT, Comparison
from fwtheory.methods.base import Iterate
from fwtheory.runtime.errors import NotApplicable, Undecided
from fwtheory.traces.checks import TOO_COARSE, Habits
from fwtheory.traces.survey import suits_blocks
from fwtheory.traces.trace import Trace

_SAME_RHO = 1e-6


def claims_about(method: str, rule: str | None, claims: Iterable[Claim]) -> list[Claim]:
    """Those that should hold on the method's iterates, and need no weights."""

    def is_guarantee(claim: Claim) -> bool:
        if not (claim.expected == "holds" and claim.allows(method, rule) and claim.is_plain_run):
            return False
        if claim.has_inexact_oracle:  # a code is held to the exact one
            return False
        return shift not in claim.symbols or _only_bounds_the_shift(claim)

    return [claim for claim in claims if is_guarantee(claim)]


def prescribes_rho(claim: Claim) -> bool:
    return isinstance(claim.definitions.get("rho"), sympy.Basic)


def habits_allow(claim: Claim, habits: Habits) -> bool:
    """Whether a code with these habits still owes the claim."""
    gains_less = habits.inexact_correction or habits.lazy_factor or habits.own_estimate
    if gains_less and not claim.allows("fw", "descent"):  # so it relies on what a step gains
        return False
    return not (habits.rho and prescribes_rho(claim))


@cache
def _only_bounds_the_shift(claim: Claim) -> bool:
    """Whether it uses the shift only to choose an R above it, so that R = 1 serves any decomposition."""
    if shift not in claim.symbols or "R_share" not in claim.definitions:
        return False
    return not any(relation.has(shift) for relation in (*claim.relations, *claim.conditions))


class TraceRun(Run):
    """Pass it to `judge`. It ends before the first point outside the set, and after `most_steps`.

    A sharp run takes the floats at their word, with no allowance for rounding.
    """

    def __init__(
        self,
        claim: Claim,
        trace: Trace,
        *,
        most_steps: int | None = None,
        constants: ProblemConstants | None = None,
        is_sharp: bool = False,
    ) -> None:
        if not claim.is_plain_run:
            raise NotApplicable(f"{claim.id} sets up its own runs, and says nothing of given iterates")
        count = _rows_to_judge(trace, most_steps)
        inputs: dict[str, Any] = {}
        if _only_bounds_the_shift(claim):
            inputs["R_share"] = ONE
        if trace.rho is not None:
            inputs["rhos"] = list(exact(trace.rho[:count]))
        case = Case(trace.problem, trace.method, trace.rule, max(count - 1, 0), inputs=inputs)
        points = trace.points if trace.exact is None else trace.exact
        iterates = map(Iterate, points[:count])
        super().__init__(claim, case, constants=constants or trace.constants, iterates=iterates)

        self.trace, self.is_sharp = trace, is_sharp
        self.arithmetic = EXACT  # floats enter as intervals of rationals
        if self._has_enclosed_constants:
            self.efforts = range(1)  # more effort would narrow none of them
        if _only_bounds_the_shift(claim):
            self.step_rules = {**self.step_rules, "shift": lambda step: between(ZERO, ONE)}

    @property
    def _has_enclosed_constants(self) -> bool:
        return isinstance(self.constants, EnclosedConstants)

    @cached_property
    def sharp(self) -> "TraceRun":
        return TraceRun(self.claim, self.trace, constants=self.constants, is_sharp=True)

    def view_at(self, t: int) -> RecordedView:
        kind = RoundedView if self.trace.exact is None else RecordedView
        return kind(self, t, self.trace, is_sharp=self.is_sharp)

    def __missing__(self, name: str) -> Any:
        if (
            name == "D_L_sq"
        ):  # not sharpened by iterates, which rounding may have carried out of the level set
            return self.constants.level_diameter_sq
        return super().__missing__(name)

    def first_error(self) -> Any:
        if self._has_enclosed_constants:
            return self.step(1)["h"]
        return super().first_error()

    def rounding_explains(self, t: int, relation: Comparison, smaller: Any, larger: Any) -> bool:
        """Not where most of the overlap remains without rounding, as that of a wide constant does."""
        if self.trace.exact is not None or relation.is_strict:
            return False
        if not self.trace.tolerance.is_fine(t):
            raise Undecided(*TOO_COARSE)
        try:
            _, *sharp_sides = relation.decide(self.sharp.step(t), self.efforts)
        except NotApplicable:
            return False
        return bool(2 * relation.excess(*sharp_sides) <= relation.excess(smaller, larger))

    @property
    def rounding(self) -> str:
        if self.trace.exact is not None and not self._has_enclosed_constants:
            return ""
        return self.trace.tolerance.note(len(self.trace.points))

    def witness(self, violation: dict[str, Any]) -> dict[str, Any]:
        saved = trace_witness(self.claim.id, self.trace, violation, self.claim.steps_for(violation["step"]))
        saved |= claim_fields(self.claim)
        alpha = self.get("alpha")
        if isinstance(alpha, fmpq) and alpha and "alpha" not in self.claim.definitions:
            saved["problem"]["alpha"] = to_json(alpha)
        return saved

    def steps(self) -> Iterator[Step]:
        """As far as the trace had the ρ that the claim prescribes."""
        for step in super().steps():
            if self._has_its_rho(step):
                yield step
            elif step.t == 1:
                raise NotApplicable("it needs its own schedule of ρ")
            else:
                return

    def frames_and_stretches(self, has_held: Callable[[], bool]) -> Iterator[Frame | Stretch]:
        suits = self._suits_blocks()
        for frame in self.frames():
            yield frame
            if suits and has_held() and isinstance(frame, Step):
                yield from after_sample(frame, self.trace, self.step_count + 1)
                return

    def _suits_blocks(self) -> bool:
        trace, claim = self.trace, self.claim
        if trace.exact is not None or self.is_sharp or not suits_blocks(trace.problem, trace.points):
            return False
        has_own_rho = trace.traits.takes_rho and "rho" in claim.definitions
        is_plain = claim.setting is None and claim.plotted in claim.relations and not has_own_rho
        return bool(claim.methods) and is_plain and type(self.view_at(1)) is RoundedView

    def _has_its_rho(self, step: Step) -> bool:
        if not self.trace.traits.takes_rho or "rho" not in self.claim.definitions:
            return True
        if self.trace.rho is None:
            return False
        if step.t > len(self.trace.rho):  # no step was taken from the last iterate
            return True
        given = self.trace.rho[step.t - 1]
        if not self._has_enclosed_constants:
            return math.isclose(midpoint(step["rho"]), given, rel_tol=_SAME_RHO)
        lo, hi = map(float, enclose(step["rho"]))
        is_narrow = hi - lo <= hi / 100
        return is_narrow and bool(lo * (1 - _SAME_RHO) <= given <= hi * (1 + _SAME_RHO))


def _rows_to_judge(trace: Trace, most_steps: int | None) -> int:
    count = len(trace.points)
    if (outside := first_outside(trace)) is not None:
        count = (outside.step or 0) + 1 - trace.first
    if most_steps:
        count = min(count, most_steps + 1)
    return count


def schedule_of(run: Run) -> list[float]:
    """The values of ρ that a claim prescribes, a step."""
    return [midpoint(run.step(t)["rho"]) for t in range(1, run.step_count + 1)]
