"""Derives a line from others, at once or by induction on t."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import sympy

from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.definitions import looks_ahead, used, varies
from fwtheory.claims.reasoning.simplifying import simpler_queries, without_constants
from fwtheory.claims.reasoning.timeline import Timeline, is_ruled_out, last_named_step, schedules_of
from fwtheory.claims.symbols import D_K, beta, eta, h, t
from fwtheory.formulas.compiling import conjuncts
from fwtheory.formulas.notation import VECTORS, key_of
from fwtheory.formulas.shifting import Shifted
from fwtheory.smt.queries import Query
from fwtheory.smt.solver import RESOURCES, Solver, Status

_LATEST_BASE, _LATE_STEP = 12, 1000
NOT_DEGENERATE: tuple[Any, ...] = (beta > 0, D_K > 0)


@dataclass
class Derivation:
    """With "fails", one obligation has a model. That is no gap yet: a stronger induction may succeed.

    scripts: by name, the SMT-LIB of each obligation. All are unsatisfiable where the goal "follows".
    start: the step from which the induction goes on, or 0 where none is needed.
    invariant: what the induction keeps, where that is more than the goal.
    assuming: β > 0 and D_K > 0, as far as a formula divides by them.
    """

    status: Literal["follows", "fails", "contradictory", "unknown"]
    scripts: dict[str, str] = field(default_factory=dict)
    start: int = 0
    invariant: Any = None
    assuming: Sequence[Any] = ()


def derive(
    solver: Solver,
    claim: Claim,
    goal: Line,
    premises: Sequence[Line],
    *,
    definitions: Mapping[Any, Any] | None = None,
    resources: int = RESOURCES,
) -> Derivation:
    """Whether `goal` holds at every step, if the premises do. `definitions` replace those of the claim.

    A formula that the solver cannot take raises Undecided.
    """
    whole = Derivation("follows")
    schedules = relevant_schedules(claim, [goal, *premises], definitions or {})
    for own in schedules:
        reasoner = Reasoner(solver, claim, own, premises, resources)
        part = reasoner.derive(goal)
        if part.status == "follows":
            part.status = reasoner.consistency(goal)
        if part.status != "follows" or len(schedules) == 1:
            return part
        whole.scripts |= {f"{name}, with eta = {own[eta]}": script for name, script in part.scripts.items()}
        whole.start, whole.assuming = max(whole.start, part.start), part.assuming
    return whole


def relevant_schedules(claim: Claim, lines: Sequence[Line], own: Mapping[Any, Any]) -> list[dict[Any, Any]]:
    names = {symbol.name for symbol in used([*formulas_of(lines), *own.values()], claim.definitions)}
    if eta in own or "eta" not in names:
        return [dict(own)]
    return [{**schedule, **own} for schedule in schedules_of(claim)]


def formulas_of(lines: Sequence[Line]) -> tuple[Any, ...]:
    return conjuncts([(line.relation, line.when) for line in lines])


class Reasoner:
    """Puts questions about these premises, under one schedule."""

    def __init__(
        self, solver: Solver, claim: Claim, own: Mapping[Any, Any], premises: Sequence[Line], resources: int
    ) -> None:
        self.solver, self.claim, self.own = solver, claim, own
        self.premises, self.resources = premises, resources
        self._is_unsure = False

    @property
    def effort(self) -> int:
        """The resources for a question that is one try of many."""
        return self.resources // 4

    def with_premises(self, premises: Sequence[Line]) -> "Reasoner":
        return Reasoner(self.solver, self.claim, self.own, premises, self.resources)

    def timeline(self) -> Timeline:
        return Timeline(self.claim, self.own)

    def derive(self, goal: Line) -> Derivation:
        """It does not ask whether the premises are consistent."""
        self._is_unsure, assuming = False, self.divisors(goal)
        at_once, is_rate = self.obligation(goal, t, [t]), self._is_rate(goal)
        if script := self._proved_easily(at_once) if is_rate else self.proved(at_once):
            return Derivation("follows", {"every step": script}, assuming=assuming)
        if looks_ahead([goal.relation], self.timeline().meanings):
            ahead = self.obligation(goal, t, [t, t + 1])
            script = self.proved(ahead) if goal.derived else self._proved_easily(ahead)
            if script:
                return Derivation("follows", {"every step": script}, assuming=assuming)
        for invariant in self._invariants(goal):
            found = self._by_induction(invariant)
            if found is None:
                continue
            found.assuming = assuming
            if invariant is goal:
                return found
            implied = self.obligation(goal, t, [t], [t], known=invariant)
            if found.status == "follows" and (script := self.proved(implied)):
                found.scripts["conclusion"], found.invariant = script, invariant.relation
                return found
        if is_rate and (script := self.proved(at_once)):
            return Derivation("follows", {"every step": script}, assuming=assuming)
        return Derivation("unknown" if self._is_unsure else "fails")

    def follows_plainly(self, goal: Line) -> bool:
        """At once, or by the first induction that comes to mind."""
        start = last_named_step([goal, *self.premises])
        if self.proved(self.obligation(goal, t, [t])):
            return True
        if start > _LATEST_BASE or not self._step(goal, start, 1):
            return False
        return self._bases(goal, start).status == "follows"

    def obligation(
        self,
        goal: Line,
        step: Any,
        steps_of_premises: Sequence[Any],
        steps_of_known: Sequence[Any] = (),
        *,
        known: Line | None = None,
        first: int = 1,
    ) -> Query:
        """The goal at one step, from the premises at some steps and from itself at others, for t ≥ first."""
        timeline = self.timeline()
        target = timeline.placed(goal, step)
        premises = timeline.asserted(self.premises, steps_of_premises, first)
        premises += timeline.asserted([known or goal], steps_of_known, first)
        return timeline.query(target, premises, [t >= first, *self.divisors(goal)])

    def consistency(self, goal: Line) -> Literal["follows", "contradictory", "unknown"]:
        """Some numbers must meet the premises at the first steps, and some at two late ones."""
        named = last_named_step([goal, *self.premises])
        early = range(1, min(named, _LATEST_BASE) + 2)
        for steps, first in ((early, 1), ([t, t + 1], named + _LATE_STEP)):
            timeline = self.timeline()
            premises = timeline.asserted(self.premises, steps, first)
            given = [sympy.Eq(t, first), *NOT_DEGENERATE]
            status = self._satisfiable(timeline, timeline.query((False, ()), premises, given))
            if status != "sat":
                return "contradictory" if status == "unsat" else "unknown"
        timeline = self.timeline()
        asserted = timeline.query(timeline.placed(goal, t), timeline.asserted(self.premises, [t]), [t >= 1])
        status = self.solver.decide(asserted.consistency_script, self.resources).status
        return "follows" if status == "sat" else "contradictory" if status == "unsat" else "unknown"

    def divisors(self, goal: Line) -> list[Any]:
        """Whoever divides by β or D_K takes it to be positive."""
        meanings = self.timeline().meanings
        formulas = formulas_of([goal, *self.premises])
        inner = [meanings.get(key_of(symbol)) for symbol in used(formulas, meanings)]
        powers = [
            power
            for formula in (*formulas, *inner)
            if isinstance(formula, sympy.Basic)
            for power in formula.atoms(sympy.Pow)
        ]
        below = used([power.base for power in powers if power.exp.is_negative], meanings)
        return [each for each in NOT_DEGENERATE if each.lhs in below]

    def _is_rate(self, goal: Line) -> bool:
        """One seldom follows without induction, so the solver should not labour over that first."""
        meanings = self.timeline().meanings
        is_timed = t in used([goal.relation], meanings) and not looks_ahead([goal.relation], meanings)
        return is_timed and h in goal.relation.free_symbols and h not in used(conjuncts(goal.when), meanings)

    def _proved_easily(self, query: Query) -> str:
        coarse = replace(query, expands_norms=False)
        script = next(without_constants(coarse), coarse).script
        return script if self.solver.decide(script, self.effort).status == "unsat" else ""

    def _satisfiable(self, timeline: Timeline, query: Query) -> Status:
        """With every constant at 1 the solver has an easier task, so that is tried first."""
        fixed = [symbol for symbol, (_, step) in timeline.unknowns.items() if step is None]
        constants = [symbol for symbol in fixed if symbol not in VECTORS]
        if (
            self.solver.decide(query.with_given(sympy.Eq(each, 1) for each in constants).script).status
            == "sat"
        ):
            return "sat"
        return self.solver.decide(query.script, self.resources).status

    def _invariants(self, goal: Line) -> Iterator[Line]:
        """A rate may be too weak to carry itself, where one that is smaller by a share 1/t does."""
        yield goal
        relation = goal.relation
        if relation.rel_op in ("<=", ">=") and relation.gts.has(t) and relation.gts.is_rational_function(t):
            for share in ((t + 1) / (t + 2), t / (t + 1)):
                yield goal._replace(relation=sympy.Le(relation.lts, relation.gts * share, evaluate=False))

    def _by_induction(self, goal: Line) -> Derivation | None:
        """None, where no step of an induction is found."""
        meanings = self.timeline().meanings
        named = last_named_step([goal, *self.premises])
        if named > _LATEST_BASE or not varies(goal.relation, meanings):
            return None
        symbols = used(formulas_of([goal, *self.premises]), meanings)
        depths = (1, 2) if any(isinstance(each, Shifted) and each.first > 1 for each in symbols) else (1,)
        for start in (named, named + 1, max(named + 2, 8)):
            for depth in depths:
                if scripts := self._step(goal, start, depth):
                    found = self._bases(goal, start + depth - 1)
                    found.scripts |= scripts
                    return found
        return None

    def _step(self, goal: Line, start: int, depth: int) -> dict[str, str]:
        earlier, following = [t + k for k in range(depth)], t + depth
        windows = [earlier, [*earlier, following]]
        if looks_ahead([goal.relation], self.timeline().meanings):
            del windows[0]
        for window in windows:
            scripts = {}
            query = self.obligation(goal, following, window, earlier, first=start)
            for name, case in self._cases(goal, query).items():
                scripts[name] = self.proved(case)
                if not scripts[name]:
                    break
            else:
                return scripts
        return {}

    def _cases(self, goal: Line, query: Query) -> dict[str, Query]:
        """A goal from step τ on either begins at t + 1 or goes on from t. Other lines matter in each case."""
        conditions = conjuncts(goal.when)
        is_from_a_step = (
            len(conditions) == 1 and isinstance(conditions[0], sympy.Ge) and conditions[0].lhs == t
        )
        first = conditions[0].rhs if is_from_a_step else sympy.S.One
        # As the goal is asserted at t + 1, this constant is defined.
        if not first.is_Symbol or varies(first, self.timeline().meanings):
            return {"step": query}
        return {"step": query.with_given([t >= first]), "first step": query.with_given([t < first])}

    def _bases(self, goal: Line, last: int) -> Derivation:
        scripts = {}
        for step in range(1, last + 1):
            if is_ruled_out(goal, step):
                continue
            # The nearest steps usually suffice, and the solver is much faster on them.
            windows = dict.fromkeys([range(max(step - 1, 1), step + 1), range(1, step + 2)])
            queries = (self.obligation(goal, step, each, range(each[0], step)) for each in windows)
            script = next(filter(None, map(self.proved, queries)), "")
            if not script:
                return Derivation("unknown" if self._is_unsure else "fails")
            scripts[f"base at t = {step}"] = script
        return Derivation("follows", scripts, start=last)

    def proved(self, query: Query) -> str:
        """Its script, if that is unsatisfiable."""
        coarse = replace(query, expands_norms=False)
        for index, simpler in enumerate(without_constants(coarse)):
            status = self.solver.decide(simpler.script, self.effort).status
            if status == "unsat":
                return simpler.script
            if status == "unknown" and index == 0:  # the constants are not what makes it hard
                break
        status = self.solver.decide(coarse.script, self.effort).status
        if status == "unsat":
            return coarse.script
        scripts = [] if status == "sat" else [each.script for each in (*simpler_queries(coarse), coarse)]
        if query.script != coarse.script:
            scripts.append(query.script)
        for script in dict.fromkeys(scripts):
            status = self.solver.decide(script, self.resources).status
            if status == "unsat":
                return script
        self._is_unsure |= status == "unknown"
        return ""
