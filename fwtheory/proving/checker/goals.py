"""What must be shown, at one step, for a claim to hold there."""

from collections.abc import Mapping
from functools import cached_property
from types import MappingProxyType
from typing import Any, NamedTuple

import sympy
from flint import fmpq

from fwtheory.claims import symbols
from fwtheory.claims.case import Case
from fwtheory.claims.claim import Claim
from fwtheory.claims.definitions import used
from fwtheory.claims.frames import Run
from fwtheory.claims.quantities import OwnVariable
from fwtheory.claims.tightness import written_out
from fwtheory.exact.arrays import HALF, ONE, ZERO
from fwtheory.formulas.compiling import comparison
from fwtheory.formulas.notation import key_of
from fwtheory.formulas.shifting import inner_formulas
from fwtheory.methods.registry import find_method, plain_name, schedule_of_rule
from fwtheory.proving.checker.linear import LENGTHS, Linear, necessary, sufficient
from fwtheory.proving.checker.measures import STANDARD_VECTORS, Measures
from fwtheory.proving.checker.recording import Recording
from fwtheory.proving.checker.sums import Sum
from fwtheory.proving.checker.terms import (
    Branch,
    OutsideModel,
    Terms,
    branches,
    difference,
    is_known,
    negated,
    paired,
)
from fwtheory.proving.checker.unfolding import Unfolding
from fwtheory.runtime.errors import InputError, NotApplicable, Undecided

# Under these a step raises neither f nor the upper model above its value at η_t.
DESCENT_RULES = ("safeguarded", "line-search", "short")
MOST_STEPS = 30
MOST_VECTORS = 5 * MOST_STEPS + 10


class Goal(NamedTuple):
    """At this step, `slack` is at least 0 wherever all of `conditions` are. Errors and gaps carry their step.

    is_stronger: whether it asks more than the claim, to be linear.
    forms: what the quantities are that come from vectors, or from the method's own variables.
    """

    step: int
    slack: Linear
    conditions: tuple[Linear, ...]
    is_strict: bool = False
    is_stronger: bool = False
    forms: Mapping[str, Sum] = MappingProxyType({})

    @property
    def quantities(self) -> set[str]:
        return {name for linear in (self.slack, *self.conditions) for name in linear}


class Subject:
    """A claim under one method and one rule. Raises OutsideModel where the program cannot express them."""

    def __init__(self, claim: Claim, method: str, rule: str | None) -> None:
        if not claim.is_plain_run:
            raise OutsideModel("the claim is not about one exact run of its method")
        if claim.beyond_convex_model:
            raise OutsideModel(claim.beyond_convex_model)
        self.claim, self.method, found = claim, method, find_method(method)
        self.starts_at_vertex = found.needs_vertex_start
        self.schedule = schedule_of_rule(rule)
        if self.schedule is not None and not self.schedule.is_rational:
            raise OutsideModel("its step sizes are irrational")
        self.is_open_loop = rule == "open-loop" or self.schedule is not None
        self.recording = Recording(found, self.eta, chooses_step=not self.is_open_loop)
        if rule is None:
            raise OutsideModel(f"the claim names no step rule for {plain_name(method)}")
        self.rule = rule
        if not self.is_open_loop and rule not in DESCENT_RULES:
            raise OutsideModel(f"a step of the rule {rule} may be worse than that of any schedule")
        if claim.free:
            raise OutsideModel(f"the claim is about every value of {min(claim.free)}")
        self._formulas = {key: value for key, value in claim.definitions.items() if key != "eta"}
        if redefined := {"t", *(symbol.name for symbol in _unknown(1))} & set(self._formulas):
            raise OutsideModel(f"the claim gives {min(redefined)} a meaning of its own")
        self._relations = [self._written_out(relation) for relation in claim.relations]
        if foreign := set().union(*map(self._foreign, self._relations)):
            raise OutsideModel(f"it knows h, the gaps, β, lengths and vectors, and not {min(foreign)}")

    def _written_out(self, relation: Any) -> Any:
        return written_out(relation, self._formulas)

    def _foreign(self, relation: Any) -> set[str]:
        """The names in it that the model does not know."""
        standard = {*_unknown(1), *STANDARD_VECTORS, symbols.t, symbols.eta}
        foreign = set()
        for symbol in used([relation], self._formulas):
            definition = self._formulas.get(key_of(symbol))
            is_unfolded = inner_formulas(symbol) or isinstance(definition, sympy.Basic)
            if is_unfolded:
                continue
            if not (isinstance(definition, OwnVariable) or (definition is None and symbol in standard)):
                foreign.add(symbol.name)
        return foreign

    @cached_property
    def _run(self) -> Run:
        return Run(self.claim, Case(None, self.method, self.rule))

    def eta(self, t: int) -> fmpq:
        try:
            eta = self._run.step(t)["eta"]
        except (NotApplicable, Undecided):
            raise OutsideModel("its step sizes depend on the problem") from None
        if not (isinstance(eta, fmpq) and 0 <= eta <= 1):
            raise InputError(f"{self.claim.id}: eta at t = {t} is not a rational in [0, 1]")
        if self.schedule is not None and eta != self.schedule.exact(t):
            raise InputError(
                f"{self.claim.id}: the rule {self.rule} and the eta under where both set the step"
            )
        return eta

    def goals(self, t: int) -> list[Goal]:
        """None at all where nothing is asserted."""
        known = {"t": fmpq(t), "eta": self.eta(t)}
        self.recording.step(t)  # nothing is proved of a method that symbols cannot follow this far
        measures = Measures(self.recording, self._formulas, t, known, _unknown(t))
        unfolded = Unfolding(self._formulas, self.eta, t, MOST_STEPS + 1)
        try:
            assumed, has_unused = self._assumed(measures, unfolded)
        except NotApplicable:
            return []
        goals = []
        for relation in self._relations:
            try:
                slacks = _slacks(unfolded(relation), measures)
            except NotApplicable:
                continue
            for slack in slacks:
                conditions = tuple(filter(None, map(necessary, (*assumed, *slack.guards))))
                is_stronger = has_unused or None in map(necessary, (slack.top, *assumed, *slack.guards))
                goal = Goal(t, sufficient(slack.top), conditions, comparison(relation).is_strict, is_stronger)
                forms = {name: form for name, form in measures.forms.items() if name in goal.quantities}
                goals += _by_best_step(goal._replace(forms=forms))
        return goals

    def _assumed(self, measures: Measures, unfolded: Unfolding) -> tuple[list[Terms], bool]:
        """What the hypotheses say is not negative, and whether any is not linear, and so goes unused.

        Raises NotApplicable where one is false at this step.
        """
        assumed: list[Terms] = []
        has_unused = False
        for condition in map(self._written_out, (*self.claim.hypotheses, *self.claim.conditions)):
            if self._foreign(condition):
                has_unused = True
                continue
            try:
                measures.read(relation := unfolded(condition))
                if not is_known(relation, measures.known):
                    slacks = _slacks(relation, measures)
                    assumed += [slack.top for slack in slacks if not slack.guards]
                    has_unused |= any(slack.guards for slack in slacks)
                elif not comparison(relation).truth(measures.known):
                    raise NotApplicable("a condition is false")
            except OutsideModel:
                has_unused = True
        return assumed, has_unused


def _unknown(t: int) -> dict[Any, Terms]:
    values = {
        **{symbols.h: f"h{t}", symbols.h_next: f"h{t + 1}", symbols.h_1: "h1", symbols.beta: "beta"},
        **{symbols.gap: f"gap{t}", symbols.gap_next: f"gap{t + 1}", symbols.best_gap: "best_gap"},
    }
    lengths: dict[Any, Terms] = {getattr(symbols, name): {((name, HALF),): ONE} for name in LENGTHS}
    return lengths | {symbol: {((name, ONE),): ONE} for symbol, name in values.items()}


def _slacks(relation: Any, measures: Measures) -> list[Branch]:
    measures.read(relation)
    sides, known, unknown = comparison(relation), measures.known, measures.unknown
    larger, smaller = (branches(side, known, unknown) for side in (sides.larger, sides.smaller))
    found = paired(difference, larger, smaller)
    return [*found, *map(negated, found)] if sides.is_equation else found


def _by_best_step(goal: Goal) -> list[Goal]:
    """`best_gap` is at most each gap. Where it must also be large, it is one of them."""
    if goal.slack.get("best_gap", ZERO) <= 0:
        return [goal]
    gaps = [f"gap{t}" for t in range(1, goal.step + 1)]

    def with_best(best: str) -> Goal:
        slack, *conditions = (_renamed(each, "best_gap", best) for each in (goal.slack, *goal.conditions))
        least = ({gap: ONE, best: -ONE} for gap in gaps if gap != best)
        return goal._replace(slack=slack, conditions=(*conditions, *least))

    return list(map(with_best, gaps))


def _renamed(linear: Linear, old: str, new: str) -> Linear:
    merged = linear | {new: linear.get(new, ZERO) + linear.get(old, ZERO)}
    return {name: factor for name, factor in merged.items() if factor and name != old}
