"""A proof is an identity: the goal's slack is a non-negative combination of facts, plus a sum of squares."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from flint import fmpq

from fwtheory.exact.arrays import Matrix, to_flint, to_json
from fwtheory.proving.checker.facts import Facts
from fwtheory.proving.checker.goals import Goal, Subject
from fwtheory.proving.checker.stretch import NoFact
from fwtheory.proving.checker.sums import Sum, combined, minus


class Proof(NamedTuple):
    """Of one goal, from the facts of the run from step `first` on.

    The sum of squares is Σ matrix[i, j] ⟨basis[i], basis[j]⟩.
    """

    first: int
    multipliers: Mapping[str, fmpq]
    basis: Sequence[str]
    matrix: Matrix

    def describe(self) -> dict[str, Any]:
        multipliers = {name: str(number) for name, number in self.multipliers.items()}
        return {
            "first": self.first,
            "multipliers": multipliers,
            "basis": list(self.basis),
            "matrix": to_json(self.matrix),
        }


def remainder(facts: Facts, goal: Goal, multipliers: Mapping[str, fmpq]) -> Sum:
    return minus(
        facts.form(goal.slack), combined(*((m, facts.fact(name)) for name, m in multipliers.items()))
    )


def flaw(subject: Subject, goal: Goal, proof: Proof) -> str | None:
    """Why this does not prove the goal, or None where it does."""
    if goal.is_strict:
        return "a certificate proves no strict inequality"
    if any(multiplier < 0 for multiplier in proof.multipliers.values()):
        return "a multiplier is negative"
    try:
        left = remainder(Facts(subject, goal, proof.first), goal, proof.multipliers)
    except NoFact:
        return f"it uses an inequality that is not known of {subject.method} under {subject.rule}"
    squares = (
        (proof.matrix[i, j], {tuple(sorted((one, other))): fmpq(1)})
        for i, one in enumerate(proof.basis)
        for j, other in enumerate(proof.basis)
    )
    if left != combined(*squares):
        return "the inequalities and the matrix do not add up to the statement"
    return None if is_semidefinite(proof.matrix) else "the matrix is not positive semidefinite"


def is_semidefinite(matrix: Matrix) -> bool:
    """Its eigenvalues are real, and det(xI + M) has no positive root if no term is negative."""
    if not len(matrix):
        return True
    return bool((matrix == matrix.T).all()) and min((-to_flint(matrix)).charpoly().coeffs()) >= 0
