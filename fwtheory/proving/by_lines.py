"""Finds a proof for every t, line by line: for each line, a few facts and earlier lines that give it.

The solver is quick on a few premises and slow on many, so small sets that share its symbols come first.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, partial
from typing import Any, TypeAlias

from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.definitions import looks_ahead
from fwtheory.claims.symbols import D_K, after, beta, dist, eta, gap, h, h_1, h_next, n_active, t
from fwtheory.formulas.compiling import conjuncts
from fwtheory.formulas.notation import VECTORS
from fwtheory.proving.checker.all_steps import Part
from fwtheory.proving.checker.by_lines import (
    AT_ONCE,
    BY_INDUCTION,
    IN_GENERAL,
    SUPPOSING,
    Deduction,
    Deductions,
    Memory,
)
from fwtheory.proving.checker.coverage import Player
from fwtheory.runtime.errors import Cause, Undecided
from fwtheory.smt.remembering import RememberingSolver
from fwtheory.smt.solver import RESOURCES, Answer

# Each is a way, and what it uses.
Candidates: TypeAlias = Iterator[tuple[str, tuple[str, ...]]]

_QUICK = RESOURCES // 10
# The resources that one proof may spend on questions that stay open.
_PATIENCE = 12 * RESOURCES
_SINGLES, _FEW_LINES = 2, 4
# Almost every argument goes through these, whether or not its goal names them.
_USUAL = {t, h, h_1, h_next, gap, beta, D_K, eta, dist}


def prove(claim: Claim, player: Player) -> Part:
    with _Impatient() as solver:
        shown = Deductions(solver, claim, player, _memory_of(claim))
        _Search(shown).run()
        established = shown.established(player)
    proof = [deduction._asdict() | {"uses": list(deduction.uses)} for deduction in shown.made]
    return Part("lines", proof, established)


@lru_cache(maxsize=1)
def _memory_of(claim: Claim) -> Memory:
    return {}


class _Impatient(RememberingSolver):
    _wasted = 0

    def decide(self, script: str, resources: int = RESOURCES) -> Answer:
        answer = super().decide(script, resources)
        if answer.status == "unknown":
            self._wasted += resources
            if self._wasted > _PATIENCE:
                raise Undecided(Cause.TOO_COSTLY, "the solver gave up on too many questions about its lines")
        return answer


class _Search:
    def __init__(self, shown: Deductions) -> None:
        self._shown = shown
        self._tried_conditions: set[str] = set()

    def run(self) -> None:
        """Raises Undecided, with the first line for which nothing was found."""
        shown = self._shown
        for goal in (*shown.lines.values(), *shown.statements.values()):
            _ = shown.one_step.query(goal, []).script  # a formula that the solver cannot take ends it at once
        for name, line in shown.lines.items():
            if not (line.derived or line.cited):
                self._show(name)
        # In the order of `argue`, so that the two ask the same questions.
        while any(self._from_lines(name) for name in self._left() if self._is_consequence(name)):
            pass
        left = [name for name in self._left() if name in shown.lines and not self._show(name)]
        # Or it may need the bound at its own step, as in the middle of an induction.
        for name in left:
            if not self._show(name + SUPPOSING):
                raise self._failure(name)
        for name in shown.statements:
            if name not in shown.known and not self._show(name):
                raise self._failure(left[0] if left else name)
        for name in left:
            if not shown.attempt(Deduction(name, AT_ONCE, (name + SUPPOSING, *shown.statements))):
                raise self._failure(name)

    def _left(self) -> list[str]:
        return [
            name for name in (*self._shown.lines, *self._shown.statements) if name not in self._shown.known
        ]

    def _known_lines(self) -> list[str]:
        shown = self._shown
        given = [name for name, line in shown.lines.items() if name in shown.known and not line.derived]
        others = (name for name in shown.known if name in shown.goals and name not in shown.conditions)
        return list(dict.fromkeys((*given, *others)))

    def _is_consequence(self, name: str) -> bool:
        return name in self._shown.statements or self._shown.goals[name].derived

    def _is_local(self, goal: Line) -> bool:
        """What is said of one step, or of vectors, seldom comes from an induction."""
        if t in self._symbols(goal, written_only=True):
            return False
        return bool(
            self._symbols(goal) & VECTORS or looks_ahead([goal.relation], self._shown.claim.definitions)
        )

    def _from_lines(self, name: str) -> bool:
        goal, lines = self._shown.goals[name], self._scalar(self._known_lines())
        if not lines or (self._is_local(goal) and not goal.derived):
            return False
        return self._shown.attempt(Deduction(name, BY_INDUCTION, lines))

    def _failure(self, name: str) -> Undecided:
        sources = "its lines and " if self._shown.lines else ""
        return Undecided(Cause.OUTSIDE_MODEL, f"{name} was not derived from {sources}the facts of one step")

    def _show(self, name: str) -> bool:
        shown = self._shown
        goal, lines = shown.goals[name], self._known_lines()
        if self._is_consequence(name) and self._from_lines(name):
            return True
        sources = [*shown.model.facts, *lines]
        at_once = partial(self._at_once, name, lines)
        by_induction = partial(self._by_induction, goal, sources)
        if self._is_local(goal):
            rounds = [(at_once, _QUICK), (at_once, RESOURCES)]
        elif any(
            part.has(t) for part in (goal.relation, *conjuncts(goal.when))
        ) and h_next not in self._symbols(goal):
            rounds = [(by_induction, RESOURCES), (at_once, _QUICK), (at_once, RESOURCES)]
        else:
            rounds = [(at_once, _QUICK), (by_induction, RESOURCES), (at_once, RESOURCES)]
        if goal.uses:
            rounds.insert(0, (partial(self._as_hinted, goal, lines), RESOURCES))
        return any(
            shown.attempt(Deduction(name, way, uses), resources)
            for candidates, resources in rounds
            for way, uses in candidates()
        )

    def _as_hinted(self, goal: Line, lines: list[str]) -> Candidates:
        facts = tuple(name for name in goal.uses if name in self._shown.model.facts)
        yield AT_ONCE, (*facts, *self._scalar(lines))
        yield IN_GENERAL, (*facts, *self._conditions_of(facts, goal))

    def _at_once(self, name: str, lines: list[str]) -> Candidates:
        shown = self._shown
        goal, sources = shown.goals[name], [*shown.model.facts, *lines]
        written, symbols = self._symbols(goal, written_only=True), self._symbols(goal)
        if lines and self._is_consequence(name) and not self._is_about_vectors(lines):
            yield AT_ONCE, tuple(lines)
        if written != symbols and (eta in written or written & VECTORS):
            for uses in self._selections(sources, lines, written, written_only=True):
                yield IN_GENERAL, (*uses, *self._conditions_of(uses, goal))
        for uses in self._selections(sources, lines, symbols, written_only=False):
            yield AT_ONCE, uses

    def _by_induction(self, goal: Line, sources: Sequence[str]) -> Candidates:
        """Those about the goal's symbols at this step and the next, and then what their conditions need."""
        symbols = self._symbols(goal) | {t}
        for circle in (symbols, symbols | _USUAL):
            uses = self._scalar(self._within(sources, circle | set(map(after, circle))))
            conditions = conjuncts([self._shown.known[name].when for name in uses])
            counts = {symbol for each in conditions for symbol in each.free_symbols} & {n_active}
            yield BY_INDUCTION, tuple(dict.fromkeys((*uses, *self._within(sources, counts))))

    def _is_about_vectors(self, names: Sequence[str]) -> bool:
        return len(self._scalar(names)) < len(names) > _FEW_LINES

    def _selections(
        self, sources: Sequence[str], lines: Sequence[str], symbols: set[Any], written_only: bool
    ) -> Iterator[tuple[str, ...]]:
        """The sources nearest to a goal with these symbols, and then all those within widening circles."""

        def own(name: str) -> set[Any]:
            return self._symbols(self._shown.known[name], written_only=written_only)

        nearest = sorted(sources, key=lambda name: -len(own(name) & symbols) / len(own(name) | symbols))
        for name in nearest[:_SINGLES]:
            yield (name,)
        circles = [symbols, symbols | _USUAL]
        if symbols & VECTORS:
            circles.insert(1, symbols | own("the nearest optimum") | own(nearest[0]))
        circles.append(circles[-1].union(*map(own, lines)))
        circles.append(circles[-1].union(*map(own, nearest[:_SINGLES])))
        for circle in circles:
            yield tuple(name for name in sources if own(name) <= circle)

    def _conditions_of(self, names: Sequence[str], line: Line) -> Iterator[str]:
        """Those of their conditions that the claim's definitions meet, unless `line` asks for them."""
        shown = self._shown
        facts = [shown.model.facts[name] for name in names if name in shown.model.facts]
        for name in dict.fromkeys(f"condition {condition}" for fact in facts for condition in fact.when):
            if name not in self._tried_conditions:
                self._tried_conditions.add(name)
                goal = shown.goals[name]
                symbols = self._symbols(goal)
                is_defined = eta in symbols or symbols != self._symbols(goal, written_only=True)
                if is_defined and goal.relation not in conjuncts(line.when):
                    uses = self._within(shown.model.facts, symbols - _USUAL | {eta})
                    shown.attempt(Deduction(name, AT_ONCE, uses))
            if name in shown.known:
                yield name

    def _symbols(self, line: Line, *, written_only: bool = False) -> set[Any]:
        return self._shown.one_step.unknowns(line, hides_definitions=written_only)

    def _within(self, names: Iterable[str], symbols: set[Any]) -> tuple[str, ...]:
        return tuple(name for name in names if self._symbols(self._shown.known[name]) <= symbols)

    def _scalar(self, names: Iterable[str]) -> tuple[str, ...]:
        return tuple(name for name in names if not self._symbols(self._shown.known[name]) & VECTORS)
