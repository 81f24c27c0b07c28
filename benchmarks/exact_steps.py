"""Exact checked steps of Algorithm 1 a second, beside a plain Fraction loop that does the same checks.

Both run the safeguarded rule on 32 vertices in dimension 6, and check Lemma 1 at every step. The
constants are worked out beforehand for both. fwtheory also measures tightness and records the curve.
The last column is fwtheory's speed when it judges the four lines of the lemma's proof too.
"""

import time
from fractions import Fraction
from functools import partial

import numpy as np

from fwtheory.claims.case import Case
from fwtheory.claims.catalogue import find_claim
from fwtheory.claims.frames import Run
from fwtheory.claims.judge import judge
from fwtheory.constants import Constants
from fwtheory.exact.arrays import exact, fraction, identity
from fwtheory.exact.real import enclose
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.sets.polytope import Hull

VERTICES, DIM, REPEATS = 32, 6, 3


def make_problem():
    random = np.random.default_rng(0)
    directions = random.standard_normal((VERTICES, DIM))
    polytope = Hull.of_points(exact(np.rint(20 * directions / np.linalg.norm(directions, axis=1)[:, None])))
    assert polytope.vertex_count == VERTICES
    factor = exact(random.integers(-2, 3, (DIM, DIM)))
    hessian, optimum = factor.T @ factor + identity(DIM), polytope.vertices[5:25].sum(axis=0) / 20
    return Problem(polytope, Quadratic(hessian, -(hessian @ optimum)), polytope.vertices[0], planted=optimum)


def with_fwtheory(problem, constants, steps, proof=False):
    run = Run(find_claim("gw21/lemma-1"), Case(problem, steps=steps), constants=constants)
    outcome = judge(run, proof=proof)
    assert (outcome.verdict, outcome.checks) == ("holds", steps)


def with_fractions(problem, constants, steps):
    def plain(vector):
        return [fraction(entry) for entry in vector]

    def dot(left, right):
        return sum(a * b for a, b in zip(left, right, strict=True))

    def distance_sq(left, right):
        return sum((a - b) ** 2 for a, b in zip(left, right, strict=True))

    def error(x):
        return dot(x, [dot(row, x) for row in hessian]) / 2 + dot(linear, x) - f_star

    vertices = [plain(vertex) for vertex in problem.polytope.vertices]
    hessian = [plain(row) for row in problem.objective.hessian.dense()]
    linear, x, optimum = plain(problem.objective.linear), plain(problem.start), plain(constants.x_star)
    beta, f_star, d_star_sq = plain([constants.beta, constants.f_star, enclose(constants.d_star_sq)[0]])
    h = error(x)
    for t in range(1, steps + 1):
        eta = Fraction(2, t + 1)
        gradient = [dot(row, x) + entry for row, entry in zip(hessian, linear, strict=True)]
        weight = beta * eta / 2
        vertex = min(vertices, key=lambda v, g=gradient, w=weight, x=x: dot(v, g) + w * distance_sq(v, x))
        bound = (1 - eta) * h + beta * eta**2 / 2 * (distance_sq(x, optimum) + d_star_sq)
        moved = [a + eta * (b - a) for a, b in zip(x, vertex, strict=True)]
        if (h_moved := error(moved)) <= h:
            x, h = moved, h_moved
        assert h <= bound


def seconds(loop, problem, constants, steps):
    def once():
        start = time.process_time()
        loop(problem, constants, steps)
        return time.process_time() - start

    return min(once() for _ in range(REPEATS))


def main():
    problem = make_problem()
    constants = Constants(problem)
    with_fwtheory(problem, constants, 10)
    print(
        "| steps | steps/s | Fraction, steps/s | ratio | time against a tenth of the steps | with the proof |"
    )
    print("| ---: " * 6 + "|")
    before, loops = None, (with_fwtheory, with_fractions, partial(with_fwtheory, proof=True))
    for steps in (100, 1000, 10_000):
        ours, peer, proved = (seconds(loop, problem, constants, steps) for loop in loops)
        speeds = f"{steps / ours:,.0f} | {steps / peer:,.0f} | {peer / ours:.1f}×"
        growth = f"{ours / before:.1f}×" if before else ""
        print(f"| {steps:,} | {speeds} | {growth} | {steps / proved:,.0f} |", flush=True)
        before = ours


if __name__ == "__main__":
    main()
