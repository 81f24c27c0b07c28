"""The catalogue's claims on a trace in floats. Each value becomes an interval as wide as the tolerance."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import cache, cached_property
from typing import Any

from flint import fmpq

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Claim
from fwtheory.claims.frames import Run, Step
from fwtheory.claims.symbols import shift
from fwtheory.claims.witness import claim_fields
from fwtheory.conformance.examination import first_outside
from fwtheory.conformance.witness import trace_witness
from fwtheory.constants.enclosed import EnclosedConstants
from fwtheory.constants.interface import ProblemConstants
from fwtheory.exact.arrays import ONE, ZERO, Vector, exact, floats, norm_sq, rational, to_json
from fwtheory.exact.real import Number, between, enclose, ends, midpoint
from fwtheory.formulas.compiling import EXACT, Comparison
from fwtheory.formulas.vectors import Blurred
from fwtheory.methods.base import Iterate
from fwtheory.runtime.errors import NotApplicable, Undecided
from fwtheory.traces.checks import TOO_COARSE
from fwtheory.traces.trace import Trace, norm

NEEDS_MORE = "it needs the method's own vertices and weights, which iterates do not show"
_SAME_RHO = 1e-6


def claims_about(method: str, rule: str | None, claims: Iterable[Claim]) -> list[Claim]:
    """Those that should hold on the method's iterates, and need no weights."""
    return [
        claim
        for claim in claims
        if claim.expected == "holds" and claim.allows(method, rule) and claim.is_plain_run
        if shift not in claim.symbols or _only_bounds_the_shift(claim)
    ]


@cache
def _only_bounds_the_shift(claim: Claim) -> bool:
    stated = [part for part in (*claim.relations, claim.when) if part is not None]
    return (
        shift in claim.symbols
        and "R_share" in claim.definitions
        and not any(part.has(shift) for part in stated)
    )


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
        outside = first_outside(trace)
        count = len(trace.points) if outside is None else (outside.step or 0) + 1 - trace.first
        count = min(count, (most_steps or count) + 1)
        points = trace.points if trace.exact is None else trace.exact
        # No decomposition is known, so Lemma 2 is taken with R = 1, which is valid for all.
        inputs: dict[str, Any] = {"R_share": ONE} if _only_bounds_the_shift(claim) else {}
        if trace.rho is not None:
            inputs["rhos"] = list(exact(trace.rho[:count]))
        case = Case(trace.problem, trace.method, trace.rule, max(count - 1, 0), inputs=inputs)
        constants = constants or trace.constants
        super().__init__(claim, case, constants=constants, iterates=map(Iterate, points[:count]))
        self.trace, self.arithmetic, self.is_sharp = trace, EXACT, is_sharp
        if isinstance(constants, EnclosedConstants):
            self.efforts = range(1)  # more effort would narrow none of them

    @cached_property
    def sharp(self) -> "TraceRun":
        return TraceRun(self.claim, self.trace, constants=self.constants, is_sharp=True)

    def __missing__(self, name: str) -> Any:
        # Not sharpened by iterates, which rounding may have carried out of the level set.
        if name == "D_L_sq":
            return self.constants.level_diameter_sq
        is_enclosed = isinstance(self.constants, EnclosedConstants)
        if name == "h_1" and is_enclosed and name not in self.claim.definitions:
            return self.setdefault(name, self.step(1)["h"])
        return super().__missing__(name)

    @property
    def rounding(self) -> str:
        is_exact = self.trace.exact is not None and not isinstance(self.constants, EnclosedConstants)
        return "" if is_exact else self.trace.tolerance.note(len(self.trace.points))

    def witness(self, violation: dict[str, Any]) -> dict[str, Any]:
        saved = trace_witness(self.claim.id, self.trace, violation, violation["step"]) | claim_fields(
            self.claim
        )
        if isinstance(self.get("alpha"), fmpq) and self["alpha"] and "alpha" not in self.claim.definitions:
            saved["problem"]["alpha"] = to_json(self["alpha"])
        return saved

    def new_step(self, t: int) -> Step:
        return TraceStep(self, t)

    def steps(self) -> Iterator[Step]:
        for step in super().steps():
            if not self._has_its_rho(step):
                if step.t == 1:
                    raise NotApplicable("it needs its own schedule of ρ")
                return
            yield step

    def _has_its_rho(self, step: Step) -> bool:
        if not self.trace.traits.takes_rho or "rho" not in self.claim.definitions:
            return True
        if self.trace.rho is None:
            return False
        given = self.trace.rho[step.t - 1 : step.t]
        if len(given) and isinstance(self.constants, EnclosedConstants):
            lo, hi = map(float, enclose(step["rho"]))
            return bool(lo * (1 - _SAME_RHO) <= given[0] <= hi * (1 + _SAME_RHO) and hi - lo <= hi / 100)
        return not len(given) or math.isclose(midpoint(step["rho"]), given[0], rel_tol=_SAME_RHO)


class TraceStep(Step):
    run: TraceRun

    def __init__(self, run: TraceRun, t: int) -> None:
        super().__init__(run, t)
        self._trace = run.trace

    @property
    def move(self) -> Iterate:
        raise NotApplicable(NEEDS_MORE)

    @property
    def row(self) -> int:
        self.run.iterate(self.t)  # the run may have ended
        return self.t - 1

    @property
    def length_error(self) -> float:
        return 0.0 if self.run.is_sharp else self._trace.tolerance.length(self.t)

    @property
    def value_error(self) -> float:
        return 0.0 if self.run.is_sharp else self._trace.tolerance.value(self.t)

    def __missing__(self, name: str) -> Any:
        if name in self.run.claim.definitions:
            return super().__missing__(name)
        if name == "shift" and _only_bounds_the_shift(self.run.claim):
            return between(ZERO, ONE)
        if name == "decomposition":
            raise NotApplicable(NEEDS_MORE)
        measure = _OF_MOVE.get(name) or (_OF_POINT.get(name) if self._trace.exact is None else None)
        if measure is None:
            return super().__missing__(name)
        value = self[name] = measure(self)
        return value

    def error(self, value: float, radius: float) -> Number:
        """h, for a value of f."""
        least = self.run.constants.f_star
        lo, hi = enclose(rational(least) if isinstance(least, float) else least)
        middle, width = rational(value), rational(radius)
        return between(max(middle - width - hi, ZERO), max(middle + width - lo, ZERO))

    def _h(self) -> Number:
        return self.error(self._trace.value_at(self.row), self.value_error)

    def _gap(self) -> Number:
        return around(self._trace.gap_at(self.row), 2 * self.value_error)

    def _dist_sq(self) -> Number:
        constants = self.run.constants
        if isinstance(constants, EnclosedConstants):
            return constants.distance_sq(self.x, self.length_error)
        constants = self.run.exact_constants
        if constants.unique:
            distance = norm(self.x - floats(constants.x_star))
        else:
            distance = math.sqrt(norm_sq(exact(self.x) - constants.nearest_optimum(exact(self.x))))
        lo, hi = ends(around(distance, self.length_error))
        return between(lo * lo, hi * hi)

    def _x_star(self) -> Blurred:
        constants = self.run.constants
        if isinstance(constants, EnclosedConstants):
            return _blurred(constants.nearest_optimum(self.x), constants.optimum.radius)
        return _blurred(constants.nearest_optimum(exact(self.x)), self.length_error)

    def _shown(self, name: str, t: int | None = None) -> Any:
        """What the move from x_t shows."""
        self.run.iterate((t or self.t) + 1)
        if (value := getattr(self._trace.shown.get(t or self.t), name, None)) is None:
            raise NotApplicable(NEEDS_MORE)
        return value

    def _range(self, name: str) -> Number:
        lo, hi = map(rational, self._shown(name))
        return (lo + hi) / 2 if self.run.is_sharp and name != "active" else between(lo, hi)

    def _vertex(self) -> Blurred | Vector:
        if self._trace.exact is not None:
            return self._trace.problem.feasible_set.nep(exact(self._shown("vertex")))
        return _blurred(self._shown("vertex"), self.length_error)

    def _good_steps(self) -> Any:
        def counted(before: Number | None, reached: Step) -> Number:
            if before is None:
                return ZERO
            least, most = self._shown("drops", reached.t - 1) if self._trace.traits.keeps_weights else (0, 0)
            return before + between(fmpq(1 - most), fmpq(1 - least))

        return self.accumulated("good steps", counted)

    def overlap_holds(self, relation: Comparison, smaller: Any, larger: Any) -> bool:
        """Only where rounding explains the overlap, and not the width of a constant's enclosure."""
        if self._trace.exact is not None or relation.is_strict:
            return False
        if not self._trace.tolerance.is_fine(self.t):
            raise Undecided(*TOO_COARSE)
        try:
            _, *sharp = relation.decide(self.run.sharp.step(self.t), self.efforts)
        except NotApplicable:
            return False
        return bool(2 * _excess(relation, *sharp) <= _excess(relation, smaller, larger))


_OF_POINT: dict[str, Callable[[TraceStep], Any]] = {
    "h": TraceStep._h,
    "gap": TraceStep._gap,
    "dist_sq": TraceStep._dist_sq,
    "x_vector": lambda at: _blurred(at.x, at.length_error),
    "x_star_vector": TraceStep._x_star,
    "grad_vector": lambda at: _blurred(at["gradient"], at.value_error / at.run.trace.tolerance.diameter),
}
_OF_MOVE: dict[str, Callable[[TraceStep], Any]] = {
    "step": lambda at: at._range("step"),
    "v_vector": TraceStep._vertex,
    "pair_gap": lambda at: at._range("away_gap") + at["gap"],
    "n_active": lambda at: at._range("active"),
    "n_good": TraceStep._good_steps,
}


def _excess(relation: Comparison, smaller: Number, larger: Number) -> fmpq:
    """The most by which the relation may fail."""
    lo, hi = ends(smaller - larger)
    return max(hi, -lo) if relation.is_equation else hi


def _blurred(centre: Vector, radius: float) -> Blurred:
    return Blurred(exact(centre), rational(radius))


def around(centre: Any, radius: float) -> Number:
    """For a quantity that cannot be negative."""
    middle, width = rational(centre), rational(radius)
    return between(max(middle - width, ZERO), max(middle + width, ZERO))


def schedule_of(run: Run) -> list[float]:
    """The values of ρ that a claim prescribes, a step."""
    return [midpoint(run.step(t)["rho"]) for t in range(1, run.step_count + 1)]
