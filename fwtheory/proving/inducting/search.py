"""Tries each guess at an invariant from ever later steps, and hands the first that works to the checker."""

import copy
from collections.abc import Iterator, Sequence
from typing import Any

from fwtheory.claims.claim import Claim
from fwtheory.formulas.shifting import place_of
from fwtheory.methods.registry import find_method
from fwtheory.proving.checker.all_steps import Part
from fwtheory.proving.checker.by_induction import checked, early_goals, relation_in
from fwtheory.proving.checker.coverage import Player, subjects_of
from fwtheory.proving.checker.generic.base import base_goals
from fwtheory.proving.checker.generic.in_t import Varies
from fwtheory.proving.checker.generic.obligations import Statement, conclusion_queries, step_query, weakly
from fwtheory.proving.checker.generic.step import GenericStep, schedule_formula
from fwtheory.proving.checker.goals import Goal, Subject
from fwtheory.proving.checker.terms import OutsideModel
from fwtheory.proving.inducting.invariants import Guess, guesses
from fwtheory.proving.inducting.lemmas import Lemma, StepLemmas
from fwtheory.proving.multipliers import find_proof
from fwtheory.runtime.errors import Cause, InputError, Undecided
from fwtheory.smt.queries import Query
from fwtheory.smt.solver import RESOURCES, Answer, Solver

# The steps before the first are proved one by one, at a cost that grows steeply.
STARTS = (2, 3, 4, 6, 8, 12)
_LATEST_START = 20
# Neither depends on the statement. The checker takes nothing from them on trust.
_LEMMAS: dict[Any, StepLemmas] = {}
_PROOFS: dict[Any, dict[str, Any] | None] = {}
_MOST_KEPT = 2000


class _Remembering(Solver):
    """The checker asks again what the search has asked."""

    def __init__(self) -> None:
        super().__init__()
        self._answers: dict[str, Answer] = {}

    def decide(self, script: str, resources: int = RESOURCES) -> Answer:
        if script not in self._answers:
            self._answers[script] = super().decide(script, resources)
        return self._answers[script]


def prove(claim: Claim, player: Player) -> Part:
    [subject] = subjects_of(claim, *player)
    with _Remembering() as solver:
        proof = _Search(subject, solver).proof()
        return Part("induction", proof, checked(subject, proof, "proof", solver)._replace(players=[player]))


class _Search:
    def __init__(self, subject: Subject, solver: Solver) -> None:
        self._subject, self._solver, self._statement = subject, solver, Statement(subject)
        self._run = find_method(subject.method), subject.rule, schedule_formula(subject)
        self._lag = -self._statement.offsets[0]
        self._hopeless: set[tuple[str, ...]] = set()
        self._has_induction = False

    def proof(self) -> dict[str, Any]:
        for start, found in self._steps():
            links = self._links(found) if start <= STARTS[2] else []
            for guess in guesses(self._statement, found):
                try:
                    proof = self._by(guess, found, links)
                except (OutsideModel, InputError):  # the statement may be no invariant at all
                    continue
                if proof is not None:
                    return copy.deepcopy({"start": start, **proof, "early": self._early(start + self._lag)})
        if self._has_induction:
            raise Undecided(Cause.TOO_CLOSE, f"an induction fits it, but has no base up to t = {STARTS[-1]}")
        raise Undecided(
            Cause.OUTSIDE_MODEL, "no invariant was found that passes from t to t + 1 and gives it"
        )

    def _steps(self) -> Iterator[tuple[int, StepLemmas]]:
        """From each first step after which the method's steps are all alike."""
        start, failure, has_any = STARTS[0], None, False
        while start <= _LATEST_START:
            try:
                if (*self._run, start) not in _LEMMAS:
                    _LEMMAS[*self._run, start] = StepLemmas(GenericStep(self._subject, start))
            except Varies as error:
                failure, start = failure or error, max(error.step, start + 1)
                continue
            has_any = True
            yield start, _LEMMAS[*self._run, start]
            start = next((later for later in STARTS if later > start), _LATEST_START + 1)
        if failure and not has_any:
            raise failure

    def _links(self, found: StepLemmas) -> list[Lemma]:
        step = GenericStep(self._subject, found.step.first)
        relations = enumerate(map(weakly, self._statement.relations), start=1)
        return list(filter(None, (found.link(number, relation, step) for number, relation in relations)))

    def _by(self, guess: Guess, found: StepLemmas, links: list[Lemma]) -> dict[str, Any] | None:
        start, key = found.step.first, (*guess.invariants, *(each.saved["lemma"] for each in guess.lemmas))
        if key in self._hopeless:
            return None
        invariants = [relation_in(text, "invariant") for text in guess.invariants]
        bases = [base_goals(invariant, found.step) for invariant in invariants]
        lemmas = self._relevant(guess, invariants, found)
        if len(links) == len(self._statement.relations) and self._follows([], [], links, start):
            return {"lemmas": [link.saved for link in links], "invariants": []}
        if not self._follows(invariants, lemmas, links, max(start, STARTS[-1])):
            self._hopeless.add(key)
            return None
        if not self._follows(invariants, lemmas, links, start):
            return None
        self._has_induction, saved = True, []
        for text, goals in zip(guess.invariants, bases, strict=True):
            if (base := self._proofs(goals)) is None:
                return None
            saved.append({"invariant": text, "base": base})
        for lemma in lemmas[::-1]:  # a reader should meet only those that the proof needs
            others = [each for each in lemmas if each is not lemma]
            if others and self._follows(invariants, others, links, start):
                lemmas = others
        return {"lemmas": [lemma.saved for lemma in (*lemmas, *links)], "invariants": saved}

    def _relevant(self, guess: Guess, invariants: Sequence[Any], found: StepLemmas) -> list[Lemma]:
        """Those of the guess, and the plain ones that name nothing else. Each name slows the solver."""
        formulas = (*invariants, *(lemma.relation for lemma in guess.lemmas))
        named = _plain(self._statement.symbols.union(*(each.free_symbols for each in formulas)))
        return [*guess.lemmas, *(each for each in found.plain if _plain(each.relation.free_symbols) <= named)]

    def _follows(self, invariants: list[Any], lemmas: list[Lemma], links: list[Lemma], start: int) -> bool:
        general, stated = [each.relation for each in lemmas], [each.relation for each in links]
        conclusions = conclusion_queries(self._statement, invariants, general, stated, start + self._lag)
        steps = (step_query(i, invariants, general, start) for i in range(len(invariants)))
        return all(map(self._is_proved, conclusions)) and all(map(self._is_proved, steps))

    def _is_proved(self, query: Query) -> bool:
        return self._solver.decide(query.script).status == "unsat"

    def _early(self, first: int) -> list[dict[str, Any]]:
        saved = []
        for goal in early_goals(self._subject, first):
            if (proofs := self._proofs([goal])) is None:
                raise Undecided(
                    Cause.TOO_CLOSE, f"it holds from t = {first} on, but t = {goal.step} has no proof"
                )
            saved += proofs
        return saved

    def _proofs(self, goals: Sequence[Goal]) -> list[dict[str, Any]] | None:
        saved = []
        for goal in goals:
            if (key := (*self._run, repr(goal))) not in _PROOFS:
                if len(_PROOFS) >= _MOST_KEPT:
                    _PROOFS.clear()
                proof = find_proof(self._subject, goal) or find_proof(self._subject, goal, in_detail=True)
                _PROOFS[key] = proof and proof.describe()
            if (found := _PROOFS[key]) is None:
                return None
            saved.append(found)
        return saved


def _plain(symbols: set[Any]) -> set[Any]:
    return {place_of(symbol).symbol for symbol in symbols}
