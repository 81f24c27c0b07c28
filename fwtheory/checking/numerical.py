"""Runs a reference method in floats, and judges that run as a trace, with enclosed constants."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import sympy
from flint import fmpq

from fwtheory.checking.shown_constants import SHOWN
from fwtheory.checking.verdicts import result_of, result_on_trace
from fwtheory.claims.case import Case
from fwtheory.claims.claim import Claim
from fwtheory.claims.frames import DEFAULT_STEPS, EndOfRun, Run, Step
from fwtheory.claims.judge import Outcome, require_hypotheses
from fwtheory.claims.results import Result
from fwtheory.claims.symbols import n_active, pair_gap
from fwtheory.claims.witness import claim_fields, settled_case, violation_of
from fwtheory.conformance.guarantees import NEEDS_MORE, TraceRun
from fwtheory.constants.enclosed import TOO_COSTLY, EnclosedConstants
from fwtheory.constants.interface import ProblemConstants
from fwtheory.exact.arrays import ZERO, floats
from fwtheory.exact.real import Interval, midpoint
from fwtheory.formulas.compiling import EXACT
from fwtheory.methods.base import Tuning
from fwtheory.methods.registry import traits_of
from fwtheory.problem import FORMAT
from fwtheory.sets.base import first
from fwtheory.support.errors import NotApplicable, Undecided
from fwtheory.traces.trace import Shown, Trace

KIND = "numerical"
# So many steps show whether a claim can be judged in floats at all.
_TRIAL_STEPS = 2
_NARROW = fmpq(1, 10**3)
_NAMES = {key: name for name, key, _ in SHOWN}


class BoundsAlone(Run):
    """For what needs constants and no iterate."""

    def __init__(self, claim: Claim, case: Case, *, constants: ProblemConstants) -> None:
        super().__init__(claim, case, constants=constants)
        self.arithmetic = EXACT  # even where the start is in floats

    def __missing__(self, name: str) -> Any:
        if isinstance(self.constants, EnclosedConstants) and name not in self.claim.definitions:
            if name == "h_1":
                return self.constants.first_error
            if name == "sigma" and self.constants.is_flat:
                return ZERO
        return super().__missing__(name)


def judge_in_floats(claim: Claim, case: Case, constants: EnclosedConstants) -> Result:
    """Raises NotApplicable or Undecided where there is no run to judge."""
    exact_run = constants.missing("a run in rationals")
    plain = BoundsAlone(claim, case, constants=constants)
    if not claim.is_plain_run or not claim.methods:
        with suppress(Undecided):
            require_hypotheses(plain)
        if not claim.is_plain_run or any(map(_is_code, claim.definitions.values())):
            raise exact_run
        return _of_constants(plain)
    case = replace(case, method=plain.method_name, rule=plain.rule)
    require_hypotheses(TraceRun(claim, _trace(claim, replace(case, steps=0), constants)))
    steps = case.steps or DEFAULT_STEPS
    for count in sorted({min(steps, _TRIAL_STEPS), steps}):
        trace = _trace(claim, replace(case, steps=count), constants)
        result = result_on_trace(TraceRun(claim, trace), _witness)
        if result.message == NEEDS_MORE:
            raise exact_run
        if result.verdict == "violated" or TOO_COSTLY in result.message:
            break
    return result


def _is_code(definition: Any) -> bool:
    return callable(definition) and not isinstance(definition, sympy.Basic)


def _of_constants(run: Run) -> Result:
    result = result_of(run)
    result.evidence = "numerical"
    if result.witness:
        result.witness["kind"] = KIND
    return result


class _Parameters:
    """The constants as floats, for a method whose steps depend on them."""

    def __init__(self, constants: EnclosedConstants) -> None:
        self._constants = constants

    def __getattr__(self, name: str) -> Any:
        value = getattr(self._constants, name)
        if isinstance(value, Interval) and name != "f_star" and value.hi - value.lo > _NARROW * value.hi:
            raise Undecided(f"its method needs {_NAMES.get(name, name)} to many digits, {TOO_COSTLY}")
        return midpoint(value) if isinstance(value, Interval | fmpq) else value


class _FloatRun(Run):
    def tuning(self) -> Tuning:
        return replace(super().tuning(), ties=first)  # the oracles that list their ties are far slower


def _trace(claim: Claim, case: Case, constants: EnclosedConstants) -> Trace:
    problem = constants.problem
    parameters: ProblemConstants = _Parameters(constants)  # type: ignore[assignment]
    start = floats(problem.start)
    run = _FloatRun(claim, replace(case, problem=replace(problem, start=start)), constants=parameters)
    shown = {}
    try:
        for step in run.steps() if case.steps else ():
            with suppress(EndOfRun):
                shown[step.t] = _shown(step)
    except np.linalg.LinAlgError:
        raise Undecided("the method's inner problem is singular in floats") from None
    iterates, traits = run.iterates_so_far, traits_of(case.method or "")
    has_rho = traits.takes_rho and "rho" in claim.definitions and len(iterates) > 1
    trace = Trace(
        problem=problem,
        method=case.method or "",
        rule=case.rule,
        points=np.array([start, *(iterate.x for iterate in iterates[1:])]),
        traits=traits,
        rho=np.array([iterate.rho for iterate in iterates[1:]], dtype=float) if has_rho else None,
        known=constants,
    )
    trace.shown.update(shown)
    return trace


def _shown(step: Step) -> Shown:
    move, symbols = step.move, step.run.claim.symbols
    drops = int(move.kind in ("drop", "swap"))
    shown = Shown(None if move.step is None else (move.step, move.step), move.vertex, drops=(drops, drops))
    with suppress(NotApplicable):
        if pair_gap in symbols:
            shown = shown._replace(away_gap=(away_gap := step["pair_gap"] - step["gap"], away_gap))
        if n_active in symbols:
            shown = shown._replace(active=(count := int(step["n_active"]), count))
    return shown


def _witness(outcome: Outcome) -> dict[str, Any]:
    assert outcome.violation is not None
    case = replace(settled_case(outcome.run, outcome.violation.step), inputs={})
    named = {"format": FORMAT, **claim_fields(outcome.run.claim), "kind": KIND}
    return {**named, **case.describe(), "violation": violation_of(outcome)}
