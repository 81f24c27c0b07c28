"""Judges a claim on one problem in floats, with enclosed constants."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import sympy

from fwtheory.checking.declared import confirm_on_run
from fwtheory.checking.verdicts import result_of, result_on_trace
from fwtheory.claims.case import Case
from fwtheory.claims.claim import Claim
from fwtheory.claims.frames import DEFAULT_STEPS, Run
from fwtheory.claims.judge import require_hypotheses
from fwtheory.claims.results import Result, ledger_in
from fwtheory.conformance.float_reference import KIND, FloatReference
from fwtheory.conformance.guarantees import NEEDS_MORE
from fwtheory.constants.enclosed import EnclosedConstants
from fwtheory.constants.interface import ProblemConstants
from fwtheory.formulas.compiling import EXACT
from fwtheory.runtime.errors import Cause, Undecided

# So many steps show whether a claim can be judged in floats at all.
_TRIAL_STEPS = 2


class BoundsAlone(Run):
    """For what needs constants and no iterate."""

    def __init__(self, claim: Claim, case: Case, *, constants: ProblemConstants) -> None:
        super().__init__(claim, case, constants=constants)
        self.arithmetic = EXACT  # even where the start is in floats

    def first_error(self) -> Any:
        if isinstance(self.constants, EnclosedConstants):
            return self.constants.first_error
        return super().first_error()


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
    require_hypotheses(FloatReference(claim, replace(case, steps=0), constants))
    steps = case.steps or DEFAULT_STEPS
    for count in sorted({min(steps, _TRIAL_STEPS), steps}):
        run = FloatReference(claim, replace(case, steps=count), constants)
        confirm_on_run(constants.problem, run.trace.points, "problem")
        result = result_on_trace(run, proof=True)
        steps_judged = ledger_in(result, "step")
        if result.verdict == "not-applicable" and NEEDS_MORE in steps_judged.excused:
            raise exact_run
        if result.verdict == "violated" or any(each.cause is Cause.TOO_COSTLY for each in steps_judged.open):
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
