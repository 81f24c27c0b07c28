"""Where the algebra of a proof is written out, it pins every constant of the statement."""

from dataclasses import replace

import pytest
import sympy
from sympy import Rational, exp

from fwtheory.bounds.gw21.theorem_7 import BATCHES, THEOREM_7
from fwtheory.claims import algebra as proofs
from fwtheory.claims.algebra import AtMost, Follows, ProofStep, Same, Statements, algebra_claim, refutation
from fwtheory.claims.catalogue import catalogue, find_claim
from fwtheory.verification import verify_claim

STEPS = [
    step for steps in {id(c.algebra): c.algebra for c in catalogue().values()}.values() for step in steps
]
STATED = [
    *("lemma-4", "observation-1", "theorem-2"),
    *("theorem-7", "theorem-7-long", "theorem-7-distance", "theorem-7-first-step", "sfw-rate"),
    *("theorem-5", "theorem-5-count"),
]
# These choose among the values that a statement allows, so no proof depends on them.
CHOICES = {"R", "target"}
# Only lines of a proof use these, and runs test them.
OF_LINES = {"y", "M_start"}
# An order of magnitude has exponents, but no constant factor.
ORDERS = {"oracle_order", "gradient_order"}
x = sympy.Symbol("x", positive=True)


def mistyped(expression, change):
    """`expression` with each of its numbers changed in turn."""
    if expression.is_Rational and expression != 0:
        yield expression + change if expression + change else expression / 2
    elif not isinstance(expression, sympy.core.relational.Relational):
        for index, part in enumerate(expression.args):
            for wrong in mistyped(part, change):
                yield expression.func(*expression.args[:index], wrong, *expression.args[index + 1 :])


def typos(expression, change, *, scalable=True):
    yield from mistyped(expression, change)
    if scalable and expression != 0:
        yield expression * (1 + change)


def mutants(claim, change):
    for index, relation in enumerate(claim.relations):
        for wrong in typos(relation.rhs, change):
            statement = list(claim.relations)
            statement[index] = relation.func(relation.lhs, wrong)
            yield wrong, replace(claim, statement=tuple(statement))
    for symbol, value in claim.where.items():
        if isinstance(value, sympy.Basic) and symbol.name not in CHOICES | OF_LINES:
            if symbol.name == "eta" and claim.id != "gw21/lemma-2":
                continue
            wrongs = typos(value, change, scalable=symbol.name not in ORDERS)
            # One typo shows that a claim's copy of Theorem 7's long formula is read too.
            is_copy = value is BATCHES.get(symbol) and claim is not THEOREM_7
            for wrong in [next(wrongs)] if is_copy else wrongs:
                yield (symbol, wrong), replace(claim, where={**claim.where, symbol: wrong})


def steps_that_read(claim):
    class Spy(Statements):
        def claim(self, name):
            read.append(found := super().claim(name))
            return found

    for step in STEPS:
        read = []
        goals = list(step.goals(Spy(catalogue())))
        if claim in read and not step.only_tested and not any(isinstance(goal, Follows) for goal in goals):
            yield step


@pytest.mark.parametrize("name", STATED)
def test_a_mistyped_constant_fails_a_step_in_either_direction(name):
    claim = find_claim(name)
    steps, survivors, count = list(steps_that_read(claim)), [], 0
    for change in (Rational(1, 10), Rational(-1, 10)):
        for typo, mutant in mutants(claim, change):
            read, count = Statements({**catalogue(), claim.id: mutant}), count + 1
            failing = next((step for step in steps if refutation(step.goals(read), 12) is not None), None)
            if failing is None:
                survivors.append(typo)
            else:  # the next typo is likely to be in the same formula
                steps.insert(0, steps.pop(steps.index(failing)))
    assert count > 0
    assert survivors == []


def test_a_constant_that_the_lines_do_not_give_fails_the_claim(monkeypatch):
    claim = find_claim("theorem-1a")
    (relation,) = claim.relations
    mutant = replace(claim, statement=relation.lhs <= relation.rhs / 2)
    monkeypatch.setattr(proofs, "catalogue", lambda: {**catalogue(), claim.id: mutant})
    result = verify_claim(find_claim("algebra-theorem-1"))
    assert (result.verdict, result.witness["inputs"]) == ("violated", {"step": 1})


@pytest.mark.parametrize(
    ("goals", "only_tested", "verdict"),
    [
        ([Same((x + 1) ** 2, x**2 + 2 * x + 1), AtMost(2 * x, x**2 + 1)], False, "holds"),
        ([Same(x, x + 1)], False, "violated"),
        ([AtMost(x**2, x)], True, "violated"),
        ([AtMost(1 + x, exp(x))], True, "holds"),
        ([AtMost(1 + x, exp(x))], False, "undecided"),
        ([AtMost(x, 10**6)], False, "undecided"),
        ([], False, "undecided"),
    ],
    ids=str,
)
def test_only_a_proof_counts_as_proved(goals, only_tested, verdict):
    step = ProofStep("A step", lambda read: goals, only_tested)
    result = verify_claim(algebra_claim(id="step", title="", source="", group="", steps=[step]))
    assert result.verdict == verdict
    if verdict == "holds":
        assert result.milestones == {proofs.TESTED if only_tested else proofs.PROVED: 1}


@pytest.mark.slow
def test_every_step_of_the_catalogue_stands():
    results = [verify_claim(claim) for claim in catalogue().values() if "/algebra-" in claim.id]
    assert {result.verdict for result in results} == {"holds"}
    assert sum(result.instances for result in results) == len(STEPS)
