"""Exact multipliers for a statement that some run makes an equation, so that rounding may lose nothing.

On that run every part of the proof is 0. So what is slack there has the multiplier 0, and the matrix sends
the run's vectors to 0. Those are linear equations, which the solver's multipliers are moved to meet.
"""

import copy
from collections.abc import Iterator

import numpy as np
import scipy.linalg
from flint import fmpq

from fwtheory.exact.arrays import ZERO, Matrix, Vector, exact, floats, fraction, rational, zeros
from fwtheory.exact.linalg import product, row_basis
from fwtheory.proving.checker.facts import Facts
from fwtheory.proving.completion import matrix_of, sign_of
from fwtheory.proving.program import Program, Solved

# A least slack nearer to 0 than this may be 0.
TIGHT = 1e-7
_DENOMINATORS = (12, 100, 1000)
# The solver leaves multipliers as large as these where 0 is right.
_NOISE = (1e-2, 1e-3, 1e-4, 1e-5, 1e-6)
_MOST_ROWS = 100


def tight_roundings(program: Program, solved: Solved) -> Iterator[dict[str, fmpq]]:
    tried = set()
    for noise in _NOISE:
        kept = np.flatnonzero(solved.multipliers > noise)
        if len(kept) in tried or len(kept) > _MOST_ROWS:
            continue
        tried.add(len(kept))
        fewer = copy.copy(program)
        fewer.names, fewer.rows = [program.names[index] for index in kept], program.rows[kept]
        if (again := fewer.least_slack()).value > -TIGHT:
            yield from _on_tight_runs(fewer, again)


def _on_tight_runs(program: Program, solved: Solved) -> Iterator[dict[str, fmpq]]:
    model, count = program.model, len(program.model.numbers)
    facts = Facts(model.subject, model.goal, model.plan.first)
    active = np.flatnonzero(solved.multipliers > np.maximum(program.rows @ solved.solution, TIGHT))
    names = [program.names[index] for index in active]
    forms = [
        *map(facts.fact, names),
        {key: m / program.scale for key, m in facts.form(model.goal.slack).items()},
    ]
    left = program.slack - solved.multipliers @ program.rows
    vanishing = np.array(model.numbers)[left[-count:] < np.maximum(solved.solution[-count:], TIGHT)].tolist()
    signs = [
        {sign_of(key): m for key, m in form.items() if isinstance(key, str) or "g*" in key} for form in forms
    ]
    of_numbers = exact([[sign.get(name, ZERO) for name in vanishing] for sign in signs])
    basis = [*model.points, *(f"g({name})" for name in model.gradients)]
    matrices = np.vstack([matrix_of(form, basis) for form in forms])
    doubled = model.gram(left)
    for kernel in _kernels((doubled + np.diag(doubled.diagonal())) / 2, model.gram(solved.solution)):
        images = product(matrices, kernel.T) if len(kernel) else zeros((len(matrices), 0))
        system = np.hstack([of_numbers, images.reshape(len(forms), -1)]).T
        for limit in (_DENOMINATORS[0], 10**6):
            if (mended := _nearby_solution(system, _short(solved.multipliers[active], limit))) is not None:
                yield dict(zip(names, mended * program.scale, strict=True))


def _short(numbers: Matrix, limit: int) -> Matrix:
    return exact([fraction(rational(x)).limit_denominator(limit) for x in numbers.flat]).reshape(
        numbers.shape
    )


def _kernels(matrix: Matrix, gram: Matrix) -> Iterator[Matrix]:
    """Guesses at a rational basis of the directions in which the matrix vanishes. Often none is needed."""
    yield zeros((0, len(matrix)))
    heights, directions = np.linalg.eigh(matrix)
    flat = directions[:, heights < np.maximum(np.diag(directions.T @ gram @ directions), TIGHT)].T
    if len(flat):
        pivots = scipy.linalg.qr(flat, mode="r", pivoting=True)[1][: len(flat)]
        reduced = np.linalg.solve(flat[:, pivots], flat)
        for limit in _DENOMINATORS:
            if np.abs(floats(kernel := _short(reduced, limit)) - reduced).max() < 0.1 / limit:
                yield kernel


def _nearby_solution(system: Matrix, guess: Vector) -> Vector | None:
    """Of `system[:, :-1] @ x == system[:, -1]`. The entries that can best afford it are changed."""
    factors, right = system[:, :-1], system[:, -1]
    if not factors.size:
        return guess
    rough = floats(factors)
    if np.abs(rough @ np.linalg.lstsq(rough, floats(right))[0] - floats(right)).max() > 1e-11:
        return None  # much the commonest case, and slow to see in rationals
    order = scipy.linalg.qr(rough * (floats(guess) + TIGHT), mode="r", pivoting=True)[1]
    mended = guess.copy()
    for row in row_basis(
        np.column_stack([factors[:, order], right - product(factors, guess[:, None])[:, 0]])
    ):
        if (pivot := np.flatnonzero(row)[0]) == len(guess):
            return None
        mended[order[pivot]] += row[-1]
    return mended
