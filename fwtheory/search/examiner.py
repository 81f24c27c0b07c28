"""How the cases of one claim are run, in floats and exactly, and who hears of the outcomes."""

import contextlib
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from functools import cache, cached_property

import numpy as np

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Claim
from fwtheory.claims.frames import DEFAULT_STEPS, EndOfRun, Run
from fwtheory.claims.judge import Outcome, excused, judge, unjudged
from fwtheory.conformance.float_reference import FloatReference
from fwtheory.constants.enclosed import EnclosedConstants, has_exact_constants
from fwtheory.constants.estimates import Estimates
from fwtheory.exact.arrays import rational
from fwtheory.methods.base import Method
from fwtheory.methods.own_runs import MethodError
from fwtheory.problem import Problem
from fwtheory.runtime.errors import InputError, NotApplicable, Undecided
from fwtheory.search.float_runs import FloatQuadratic, FloatRun
from fwtheory.search.scoring import Score, Scorer
from fwtheory.search.shrinking import checked_problem
from fwtheory.strategies.draft import Draft, meant

SHORT_RUN, _MOST_BITS = 8, 2000


class Examiner(ABC):
    """`method` stands in for the reference. With `dyadic`, the search proposes only doubles."""

    dyadic = False

    def __init__(self, claim: Claim, method: Method | None = None) -> None:
        self.claim, self.method = claim, method

    @abstractmethod
    def record(self, outcome: Outcome) -> None:
        """Hears of each case that counts as an instance."""

    @abstractmethod
    def improve(self, outcome: Outcome) -> None:
        """Hears of each smaller counterexample, which is no new instance."""

    def decide(self, case: Case, tightness_effort: int = 0) -> Outcome:
        return decide(self.claim, self._long_enough(case), self.method, tightness_effort)

    def _long_enough(self, case: Case) -> Case:
        """A statement such as at(h, 20) ≤ h reads beyond the steps at which it is judged."""
        if not case.steps or (steps := self._steps_for(case.steps)) == case.steps:
            return case
        return replace(case, steps=steps)

    @cached_property
    def _steps_for(self) -> Callable[[int], int]:
        return cache(self.claim.steps_for)

    def affordable_run(self, case: Case) -> Run:
        """Cut where the iterates grow long. A conjecture's run goes on in balls instead."""
        run = Run(self.claim, case, method=self.method)
        with contextlib.suppress(NotApplicable, Undecided, EndOfRun):
            for t in () if self.claim.typed else range(SHORT_RUN, case.steps or 0, SHORT_RUN):
                if max(rational(entry).height_bits() for entry in run.iterate(t).x) > _MOST_BITS:
                    return Run(self.claim, replace(case, steps=t), method=self.method)
        return run

    def float_run(self, draft: Draft, estimates: Estimates) -> Run:
        start = draft.points[draft.start]
        if start.tolist() not in estimates.shape.rows:
            raise NotApplicable("the start is not a vertex")
        case = draft.case_on(Problem(estimates.shape, FloatQuadratic(draft.hessian, draft.linear), start))
        return FloatRun(self.claim, self._long_enough(case), constants=estimates, method=self.method)

    @cached_property
    def _scorer(self) -> Scorer:
        return Scorer(self.claim, self.float_run)

    def score(self, draft: Draft) -> Score:
        try:
            with np.errstate(all="ignore"):
                return self._scorer(draft)
        except MethodError:
            # Floats only propose, so a fault of a user's method counts only if the exact run has it too.
            if problem := checked_problem(draft, meant):
                self.decide(draft.case_on(problem, meant))
            return Score({})
        except InputError:
            raise
        except Exception:  # a claim's own functions may need rationals, and the exact cases still run
            return Score({})


def decide(claim: Claim, case: Case, method: Method | None = None, tightness_effort: int = 0) -> Outcome:
    try:
        run = Run(claim, case, method=method)
        is_plain = case.problem is not None and claim.is_plain_run
        if is_plain and (claim.has_irrational_steps or not has_exact_constants(run.problem)):
            return _in_floats(run)
        return judge(run, tightness_effort=tightness_effort)
    except Exception as error:
        error.add_note(f"on {case}")
        raise


def _in_floats(run: Run) -> Outcome:
    """On a curved set, with an objective in floats, or with irrational steps."""
    if not run.claim.methods:
        return excused(run, "on a curved set, it needs a method")
    case = replace(run.case, method=run.method_name, rule=run.rule, steps=run.case.steps or DEFAULT_STEPS)
    try:
        return judge(FloatReference(run.claim, case, EnclosedConstants(run.problem)), proof=True)
    except (NotApplicable, Undecided) as error:
        return unjudged(run, error)
