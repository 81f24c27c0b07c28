"""Checks a proof by induction that needs no lines from the claim. It has four layers.

1. Each *lemma* holds at every step t ≥ `start`: it is a sum of facts of the generic step.
2. Each *invariant* holds at t = `start`, by a proof of that single step, and passes from t to t + 1.
3. The invariants and the lemmas give the statement at every later step.
4. The steps before that are proved one by one.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from fwtheory.claims.claim import Claim
from fwtheory.claims.typeset import formula
from fwtheory.formats.json_file import check_keys
from fwtheory.formats.numbers import parse_integer
from fwtheory.formats.text import quoted
from fwtheory.formulas.notation import NOTATION, t
from fwtheory.formulas.parsing import parse_expression, parse_relations
from fwtheory.methods.registry import plain_name
from fwtheory.proving.checker.certificate import flaw
from fwtheory.proving.checker.coverage import Player, listed, steps_text, subjects_of
from fwtheory.proving.checker.established import Established, Passage, Rejected
from fwtheory.proving.checker.generic.base import base_goals
from fwtheory.proving.checker.generic.facts import GenericFacts
from fwtheory.proving.checker.generic.in_t import evaluated
from fwtheory.proving.checker.generic.lemmas import VOCABULARY, flaw_of_lemma, model_gap, variance
from fwtheory.proving.checker.generic.obligations import Statement, conclusion_queries, step_query, weakly
from fwtheory.proving.checker.generic.step import GenericStep
from fwtheory.proving.checker.goals import MOST_STEPS, Goal, Subject
from fwtheory.proving.checker.replaying import read_proof
from fwtheory.runtime.errors import InputError
from fwtheory.smt.queries import Query
from fwtheory.smt.solver import Solver

_PROOF_KEYS = ("first", "multipliers", "basis", "matrix")
_REASONS = {
    "upper": "smoothness",
    **dict.fromkeys(("lower", "convex", "minorant"), "convexity"),
    **dict.fromkeys(("lmo", "linear", "nearest", "cover"), "the oracle"),
    **dict.fromkeys(("diameter", "variance", "reach"), "the diameter"),
    **dict.fromkeys(("descent", "model", "scheduled", "stationary", "segment"), "the step rule"),
    "optimal": "the optimality of x*",
    "lowest": "the model's least value",
    "spread": "the vertices that hold x*",
    "level": "the level set",
}


class _Lemma(NamedTuple):
    """A link is one of the statement's own relations."""

    relation: Any
    is_link: bool
    facts: Sequence[str]


def check(claim: Claim, players: Sequence[Player], proof: Any, where: str) -> Established:
    if len(players) != 1 or players[0].rule is None:
        raise Rejected("a proof by induction is about one method under one rule")
    [subject] = subjects_of(claim, *players[0])
    with Solver() as solver:
        return checked(subject, proof, where, solver)._replace(players=players)


def checked(subject: Subject, proof: Any, where: str, solver: Solver) -> Established:
    check_keys(proof, where, ("start", "lemmas", "invariants", "early"))
    start = parse_integer(proof["start"], f"{where}.start", 2, MOST_STEPS)
    step, statement = GenericStep(subject, start), Statement(subject)
    facts = GenericFacts(step)
    lemmas = [_lemma(entry, place, statement, facts) for entry, place in _entries(proof, "lemmas", where)]
    invariants = [_invariant(entry, place, step) for entry, place in _entries(proof, "invariants", where)]
    general = [lemma.relation for lemma in lemmas if not lemma.is_link]
    links = [lemma.relation for lemma in lemmas if lemma.is_link]
    first = start - statement.offsets[0]
    early = early_goals(subject, first)
    _require_proofs(subject, early, _entries(proof, "early", where), "the first steps")

    conclusions = conclusion_queries(statement, invariants, general, links, first)
    queries = {f"step {i + 1}": step_query(i, invariants, general, start) for i in range(len(invariants))}
    queries |= {f"conclusion {i + 1}": query for i, query in enumerate(conclusions)}
    for name, query in queries.items():
        if solver.decide(query.script).status != "unsat":
            raise Rejected(f"the solver does not confirm {name}")
    if not early and not any(_is_asserted(solver, query) for query in conclusions):
        raise Rejected("there is no step at which it is seen to assert anything")
    return Established(
        [Player(subject.method, subject.rule)],
        _passages(statement, lemmas, invariants, start, first, early),
        {name: query.script for name, query in queries.items()},
        remarks=_remarks(subject, step),
    )


def early_goals(subject: Subject, first: int) -> list[Goal]:
    if first > MOST_STEPS:
        raise Rejected(f"it leaves more than {MOST_STEPS} steps to be proved one by one")
    return [goal for step in range(1, first) for goal in subject.goals(step)]


def relation_in(text: Any, where: str) -> Any:
    relations = parse_relations(text, where, VOCABULARY)
    if len(relations) != 1:
        raise InputError(f"{where}: expected one inequality")
    return weakly(relations[0])


def _is_asserted(solver: Solver, query: Query) -> bool:
    return solver.decide(query.consistency_script).status == "sat"


def _entries(saved: Mapping[str, Any], key: str, where: str) -> list[tuple[Any, str]]:
    if not isinstance(saved[key], list):
        raise InputError(f"{where}.{key}: expected a list")
    return [(entry, f"{where}.{key}[{index}]") for index, entry in enumerate(saved[key])]


def _lemma(entry: Any, where: str, statement: Statement, facts: GenericFacts) -> _Lemma:
    is_link = isinstance(entry, Mapping) and "link" in entry
    check_keys(entry, where, ("link" if is_link else "lemma", "multipliers"))
    if is_link:
        link = parse_integer(entry["link"], f"{where}.link", 1, 10**6)
        if link > len(statement.relations):
            raise Rejected(f"the statement has no link {link}")
        relation = weakly(statement.relations[link - 1])
    else:
        relation = relation_in(entry["lemma"], f"{where}.lemma")
    if not isinstance(entry["multipliers"], dict):
        raise InputError(f"{where}.multipliers: expected a formula in t for each inequality")
    multipliers = {}
    for name, text in entry["multipliers"].items():
        written = parse_expression(text, f"{where}.multipliers: {quoted(name)}", {"t": t}, "2/(t+1)")
        multipliers[name] = evaluated(written, facts.step.t)
    if (reason := flaw_of_lemma(relation, multipliers, facts)) is not None:
        raise Rejected(f"in the lemma {formula(relation)['text']}, {reason}")
    return _Lemma(relation, is_link, list(multipliers))


def _invariant(entry: Any, where: str, step: GenericStep) -> Any:
    check_keys(entry, where, ("invariant", "base"))
    relation = relation_in(entry["invariant"], f"{where}.invariant")
    _require_proofs(step.subject, base_goals(relation, step), _entries(entry, "base", where), "the base")
    return relation


def _require_proofs(subject: Subject, goals: Sequence[Goal], saved: list[tuple[Any, str]], what: str) -> None:
    if len(saved) != len(goals):
        raise Rejected(f"it has {len(saved)} proofs for {what}, and needs {len(goals)}")
    for goal, (entry, place) in zip(goals, saved, strict=True):
        check_keys(entry, place, _PROOF_KEYS)
        if (reason := flaw(subject, goal, read_proof(entry, place))) is not None:
            raise Rejected(f"in {what}, at t = {goal.step}, {reason}")


def _passages(
    statement: Statement,
    lemmas: Sequence[_Lemma],
    invariants: Sequence[Any],
    start: int,
    first: int,
    early: Sequence[Goal],
) -> list[Passage]:
    passages = []
    if invariants:
        named = [each for each in (variance, model_gap) if any(it.has(each) for it in invariants)]
        meanings = [f" Here {NOTATION[each].display} is {NOTATION[each].meaning}." for each in named]
        words = f"This holds at every t ≥ {start}.{''.join(meanings)}"
        passages.append(Passage("invariant", words, [*map(formula, invariants)]))
        words = f"At t = {start} it holds on every run, by an identity that is checked in rationals."
        passages.append(Passage("base", words))
    if early:
        steps = steps_text(sorted({goal.step for goal in early}))
        passages.append(
            Passage("base", f"At {steps} the statement itself holds, by such an identity for each.")
        )
    for lemma in lemmas:
        reasons = list(dict.fromkeys(filter(None, (_REASONS.get(name.split()[0]) for name in lemma.facts))))
        words = f"At every t ≥ {start}, by {listed(reasons or ['the definitions'])}:"
        passages.append(Passage("step", words, [formula(lemma.relation)]))
    if invariants:
        following = [formula(step_query(i, invariants, [], start).goal) for i in range(len(invariants))]
        passages.append(Passage("step", "With the invariant at t, that gives it at t + 1:", following))
    words = f"So the statement holds at every t ≥ {first} at which it is asserted:"
    return [*passages, Passage("conclusion", words, [*map(formula, statement.relations)])]


def _remarks(subject: Subject, step: GenericStep) -> list[str]:
    remarks = [
        "It holds on every compact convex set, for every β > 0 and every f that is convex and β-smooth"
    ]
    remarks[0] += " on the set's affine hull."
    if subject.schedule is None and subject.rule in ("open-loop", "safeguarded"):
        remarks.append(f"The schedule is η = {step.eta}.")
    if subject.starts_at_vertex:
        remarks.append(f"The start of {plain_name(subject.method)} must be a vertex of the set.")
    return remarks
