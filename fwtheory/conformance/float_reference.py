"""A reference method's run in floats, as a trace with enclosed constants. Any set will do."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Claim
from fwtheory.claims.frames import EndOfRun, Run, Step
from fwtheory.claims.symbols import n_active, pair_gap
from fwtheory.claims.witness import claim_fields, settled_case
from fwtheory.conformance.guarantees import TraceRun
from fwtheory.constants.enclosed import TOO_COSTLY, EnclosedConstants
from fwtheory.constants.interface import ProblemConstants
from fwtheory.constants.table import STANDARD_KEYS, TABLE
from fwtheory.exact.arrays import floats
from fwtheory.exact.real import Interval, midpoint
from fwtheory.methods.base import Tuning
from fwtheory.methods.registry import traits_of
from fwtheory.problem import FORMAT
from fwtheory.runtime.errors import Cause, NotApplicable, Undecided
from fwtheory.sets.base import first
from fwtheory.traces.trace import Shown, Trace

KIND = "numerical"
_NARROW = fmpq(1, 10**3)


class FloatReference(TraceRun):
    """Pass it to `judge`. Raises NotApplicable or Undecided where the method cannot run."""

    def __init__(self, claim: Claim, case: Case, constants: EnclosedConstants) -> None:
        super().__init__(claim, _trace(claim, case, constants))
        self._inputs, self._ties = case.inputs, case.ties if claim.has_inexact_oracle else ()
        self.case = replace(self.case, inputs={**case.inputs, **self.case.inputs})

    @cached_property
    def sharp(self) -> TraceRun:
        run = TraceRun(self.claim, self.trace, constants=self.constants, is_sharp=True)
        run.case = self.case
        return run

    def witness(self, violation: dict[str, Any]) -> dict[str, Any]:
        case = replace(
            settled_case(self, self.claim.steps_for(violation["step"])), inputs=self._inputs, ties=self._ties
        )
        named = {"format": FORMAT, **claim_fields(self.claim), "kind": KIND}
        return {**named, **case.describe(), "violation": violation}


class _Parameters:
    """The constants as floats, for a method whose steps depend on them."""

    def __init__(self, constants: EnclosedConstants) -> None:
        self._constants = constants

    def __getitem__(self, key: str) -> Any:
        value = self._constants[key]
        if isinstance(value, Interval) and key != "f_star" and value.hi - value.lo > _NARROW * value.hi:
            detail = f"its method needs {TABLE[key].label} to many digits, {TOO_COSTLY}"
            raise Undecided(Cause.TOO_COSTLY, detail)
        return midpoint(value) if isinstance(value, Interval | fmpq) else value

    def __getattr__(self, name: str) -> Any:
        if name in STANDARD_KEYS:
            return self[name]
        return getattr(self._constants, name)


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
        raise Undecided(Cause.TOO_CLOSE, "the method's inner problem is singular in floats") from None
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
    shown = Shown(vertex=move.vertex, drops=(drops, drops), own=move.own)
    if move.step is not None:
        shown = shown._replace(step=(move.step, move.step))
    with suppress(NotApplicable):
        if pair_gap in symbols:
            shown = shown._replace(away_gap=(away_gap := step["pair_gap"] - step["gap"], away_gap))
        if n_active in symbols:
            shown = shown._replace(active=(count := int(step["n_active"]), count))
    return shown
