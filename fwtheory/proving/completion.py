"""Makes a whole proof of the multipliers that the solver chooses."""

from collections.abc import Mapping

from flint import fmpq

from fwtheory.exact.arrays import HALF, Matrix, zeros
from fwtheory.proving.checker.certificate import Proof, remainder
from fwtheory.proving.checker.facts import Facts
from fwtheory.proving.checker.goals import Goal, Subject
from fwtheory.proving.checker.sums import Sum

_SIGNS = ("optimal", "convex", "nonnegative")


def completed(subject: Subject, goal: Goal, first: int, multipliers: Mapping[str, fmpq]) -> Proof:
    """What the multipliers leave of the slack makes the matrix, and the multipliers of plain signs."""
    chosen = {name: m for name, m in multipliers.items() if m and name.split()[0] not in _SIGNS}
    left = remainder(Facts(subject, goal, first), goal, chosen)
    products = {key: left.pop(key) for key in list(left) if isinstance(key, tuple) and "g*" not in key}
    basis = sorted({name for key in products for name in key}, key=lambda name: (len(name), name))
    return Proof(
        first, chosen | {sign_of(key): m for key, m in left.items()}, basis, matrix_of(products, basis)
    )


def sign_of(key: str | tuple[str, str]) -> str:
    """The fact that this number, or this slope at x*, is not negative."""
    if isinstance(key, tuple):
        return f"optimal {key[1]}"
    return f"convex {key[5:-1]}" if key.startswith("rise") else f"nonnegative {key}"


def matrix_of(form: Sum, basis: list[str]) -> Matrix:
    matrix, index = zeros((len(basis), len(basis))), {name: i for i, name in enumerate(basis)}
    for key, entry in form.items():
        if isinstance(key, tuple) and "g*" not in key:
            i, j = index[key[0]], index[key[1]]
            matrix[i, j] = matrix[j, i] = entry if i == j else entry * HALF
    return matrix
