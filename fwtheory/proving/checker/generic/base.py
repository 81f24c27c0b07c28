"""The base of an induction: its invariant at one step, as goals for the prover of single steps."""

from typing import Any

from flint import fmpq

from fwtheory.claims import symbols
from fwtheory.exact.arrays import HALF, ONE
from fwtheory.formulas.compiling import comparison
from fwtheory.proving.checker.generic.facts import model_at, variance_of
from fwtheory.proving.checker.generic.lemmas import model_gap, variance
from fwtheory.proving.checker.generic.step import GenericStep
from fwtheory.proving.checker.goals import Goal
from fwtheory.proving.checker.linear import LENGTHS, necessary, sufficient
from fwtheory.proving.checker.sums import Sum
from fwtheory.proving.checker.terms import SIGNED, OutsideModel, Terms, branches, difference, paired
from fwtheory.runtime.errors import NotApplicable

_VARIANCE, _LOWEST = f"{SIGNED}the variance", f"{SIGNED}the model at its lowest"


def base_goals(invariant: Any, step: GenericStep) -> list[Goal]:
    """One for each way that its min, max and abs can go."""
    t = step.first
    step.subject.recording.step(t)
    unknown = _quantities(t)
    if foreign := invariant.free_symbols - {symbols.t, *unknown}:
        raise OutsideModel(f"an invariant cannot name {min(map(str, foreign))}")
    forms = {_VARIANCE: variance_of(step.subject.recording.places[f"x{t}"])}
    if model_gap in invariant.free_symbols:
        forms[_LOWEST] = _lowest(step)
    sides = comparison(invariant)
    try:
        larger, smaller = (branches(side, {"t": fmpq(t)}, unknown) for side in (sides.larger, sides.smaller))
    except NotApplicable:
        raise OutsideModel(f"the invariant is undefined at t = {t}") from None
    goals = []
    for case in paired(difference, larger, smaller):
        goal = Goal(t, sufficient(case.top), tuple(filter(None, map(necessary, case.guards))))
        goals.append(goal._replace(forms={name: forms[name] for name in forms if name in goal.quantities}))
    return goals


def _quantities(t: int) -> dict[Any, Terms]:
    """Not `dist`, whose optimum changes from step to step."""
    names = {symbols.h: f"h{t}", symbols.h_next: f"h{t + 1}", symbols.h_1: "h1", symbols.beta: "beta"}
    names |= {symbols.best_gap: "best_gap", variance: _VARIANCE}
    found: dict[Any, Terms] = {symbol: {((name, ONE),): ONE} for symbol, name in names.items()}
    found |= {getattr(symbols, name): {((name, HALF),): ONE} for name in LENGTHS if name != "dist"}
    return found | {model_gap: found[symbols.h] | {(("beta", ONE), (_LOWEST, ONE)): -ONE}}


def _lowest(step: GenericStep) -> Sum:
    """The model's least value, at the answer which the method got for its slope."""
    run, means = step.subject.recording, step.start.means
    for t in (step.first - 1, step.first):
        for call in run.step(t).calls:
            if means and call.weight is None and call.direction == means[min(means)]:
                return model_at(call.direction, {call.answer: ONE}, run.places)
    raise OutsideModel("the method does not ask its oracle about a mean of gradients that it keeps")
