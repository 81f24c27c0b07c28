"""The catalogue's claims on a trace in floats. Each value becomes an interval as wide as the tolerance."""

import math
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Claim
from fwtheory.claims.frames import Run, Step
from fwtheory.claims.symbols import shift
from fwtheory.conformance.examination import TOO_COARSE, first_outside
from fwtheory.constants.enclosed import EnclosedConstants
from fwtheory.exact.arrays import ONE, ZERO, exact, floats, norm_sq, rational
from fwtheory.exact.real import Number, between, ends, midpoint
from fwtheory.formulas.compiling import EXACT
from fwtheory.methods.base import Iterate
from fwtheory.support.errors import NotApplicable, Undecided
from fwtheory.traces.trace import TAKES_RHO, Trace, norm
from fwtheory.traces.transition import gap_at

NEEDS_MORE = "it needs the method's own vertices and weights, which iterates do not show"
_SAME_RHO = 1e-6


def claims_about(method: str, rule: str | None, claims: Iterable[Claim]) -> list[Claim]:
    """Those that should hold on the method's iterates."""
    return [
        claim
        for claim in claims
        if claim.expected == "holds" and claim.allows(method, rule) and claim.is_plain_run
    ]


@cache
def _only_bounds_the_shift(claim: Claim) -> bool:
    stated = [part for part in (*claim.relations, claim.when) if part is not None]
    return "R_share" in claim.definitions and not any(part.has(shift) for part in stated)


class TraceRun(Run):
    """Pass it to `judge`. It ends before the first point outside the set, and after `most_steps`."""

    def __init__(self, claim: Claim, trace: Trace, *, most_steps: int | None = None) -> None:
        if not claim.is_plain_run:
            raise NotApplicable(f"{claim.id} sets up its own runs, and says nothing of given iterates")
        outside = first_outside(trace)
        count = min(len(trace.points) if outside is None else outside.step or 0, (most_steps or 10**9) + 1)
        points = trace.points if trace.exact is None else trace.exact
        # No decomposition is known, so Lemma 2 is taken with R = 1, which is valid for all.
        inputs: dict[str, Any] = {"R_share": ONE} if _only_bounds_the_shift(claim) else {}
        if trace.rho is not None:
            inputs["rhos"] = list(exact(trace.rho[:count]))
        case = Case(trace.problem, trace.method, trace.rule, max(count - 1, 0), inputs=inputs)
        super().__init__(claim, case, constants=trace.constants, iterates=map(Iterate, points[:count]))
        self.trace, self.arithmetic = trace, EXACT

    def __missing__(self, name: str) -> Any:
        if (
            name == "D_L_sq"
        ):  # not sharpened by iterates, which rounding may have carried out of the level set
            return self.constants.level_diameter_sq
        if name == "h_1" and isinstance(self.constants, EnclosedConstants):
            return self.step(1)["h"]
        return super().__missing__(name)

    def new_step(self, t: int) -> Step:
        return _TraceStep(self, t)

    def steps(self) -> Iterator[Step]:
        for step in super().steps():
            if not self._has_its_rho(step):
                if step.t == 1:
                    raise NotApplicable("it needs its own schedule of ρ")
                return
            yield step

    def _has_its_rho(self, step: Step) -> bool:
        if self.trace.method not in TAKES_RHO or "rho" not in self.claim.definitions:
            return True
        if self.trace.rho is None:
            return False
        given = self.trace.rho[step.t - 1 : step.t]
        return not len(given) or math.isclose(midpoint(step["rho"]), given[0], rel_tol=_SAME_RHO)


class _TraceStep(Step):
    def __init__(self, run: TraceRun, t: int) -> None:
        super().__init__(run, t)
        self._trace = run.trace

    @property
    def move(self) -> Iterate:
        raise NotApplicable(NEEDS_MORE)

    def __missing__(self, name: str) -> Any:
        if name in self.run.claim.definitions:
            return super().__missing__(name)
        if name == "shift" and _only_bounds_the_shift(self.run.claim):
            return between(ZERO, ONE)
        if name == "decomposition":
            raise NotApplicable(NEEDS_MORE)
        measure = {"h": self._h, "gap": self._gap, "dist_sq": self._dist_sq}.get(name)
        if measure is None or self._trace.exact is not None:
            return super().__missing__(name)
        value = self[name] = measure()
        return value

    def _h(self) -> Number:
        error = rational(self._trace.problem.objective.value(self.x)) - self.run.constants.f_star
        lo, hi = (ends(_around(end, self._trace.tolerance.value(self.t))) for end in ends(error))
        return between(lo[0], hi[1])

    def _gap(self) -> Number:
        gap = gap_at(self._trace, self.x, self._trace.problem.objective.gradient(self.x))
        return _around(gap, 2 * self._trace.tolerance.value(self.t))

    def _dist_sq(self) -> Number:
        constants = self.run.constants
        if isinstance(constants, EnclosedConstants):
            return constants.distance_sq(self.x, self._trace.tolerance.length(self.t))
        constants = self.run.exact_constants
        if constants.unique:
            distance = norm(self.x - floats(constants.x_star))
        else:
            distance = math.sqrt(norm_sq(exact(self.x) - constants.nearest_optimum(exact(self.x))))
        lo, hi = ends(_around(distance, self._trace.tolerance.length(self.t)))
        return between(lo * lo, hi * hi)

    def overlap_holds(self, *sides: Any) -> bool:
        """Only where rounding explains the overlap, and not the width of a constant's enclosure."""
        smaller, larger = sides[-2:]
        if self._trace.exact is not None:
            return False
        if not self._trace.tolerance.is_fine(self.t):
            raise Undecided(TOO_COARSE)
        return bool(ends(smaller)[0] <= ends(larger)[0] + rational(8 * self._trace.tolerance.value(self.t)))


def _around(centre: Any, radius: float) -> Number:
    """For a quantity that cannot be negative."""
    middle, width = rational(centre), rational(radius)
    return between(max(middle - width, ZERO), max(middle + width, ZERO))


def schedule_of(run: Run) -> list[float]:
    """The values of ρ that a claim prescribes, a step."""
    return [midpoint(run.step(t)["rho"]) for t in range(1, run.step_count + 1)]
