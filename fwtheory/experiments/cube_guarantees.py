"""How each method's guarantee grows with the dimension of the cube, while the optimal face stays small."""

from flint import fmpq

from fwtheory.claims.case import Case
from fwtheory.claims.catalogue import find_claim
from fwtheory.claims.frames import Run
from fwtheory.claims.judge import require_hypotheses
from fwtheory.constants import Constants
from fwtheory.exact.arrays import HALF, ONE, zeros
from fwtheory.exact.real import enclose
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.sets.box import hypercube
from fwtheory.support.exhibits import Section, Series

_DIMENSIONS = (4, 8, 16, 32, 64, 128, 256, 512)
_FACE_DIM, _TARGET = 2, fmpq(1, 1000)
_GUARANTEES = {
    "Frank-Wolfe": "classic/fw-rate",
    "away steps": "lj15/away-rate",
    "DICG": "gm16/dicg-rate",
    "Algorithm 1 (Theorem 1)": "gw21/theorem-1b",
    "Algorithm 2 (Theorem 3)": "gw21/theorem-3",
    "Algorithm 2 (Theorem 4)": "gw21/theorem-4a",
}


def problem_in(dim: int) -> Problem:
    """The optimum is the centre of a square face, δ is ½, and the start is a vertex next to that face."""
    optimum, target, start = zeros(dim), zeros(dim) - HALF, zeros(dim)
    optimum[:_FACE_DIM] = target[:_FACE_DIM] = HALF
    start[_FACE_DIM] = ONE
    objective = Quadratic(zeros(dim) + ONE, -target, kind="strongly convex")
    return Problem(hypercube(dim), objective, start, planted=optimum)


def steps_guaranteed(claim_id: str, constants: Constants) -> int:
    """The first t at which the claim's own bound is provably at most the target. It takes no run."""
    run = Run(find_claim(claim_id), Case(constants.problem), constants=constants)
    require_hypotheses(run)

    def is_reached(t: int) -> bool:
        return bool(enclose(run.new_step(t).evaluate(run.claim.plotted.rhs))[1] <= _TARGET)

    early, late = 1, 2
    while not is_reached(late):
        early, late = late, 4 * late
    while late - early > 1:
        middle = (early + late) // 2
        early, late = (early, middle) if is_reached(middle) else (middle, late)
    return late


def guarantees_on_the_cube() -> Section:
    cubes = [Constants(problem_in(dim)) for dim in _DIMENSIONS]
    series: list[Series] = [
        {
            "name": name,
            "x": [float(dim) for dim in _DIMENSIONS],
            "y": [float(steps_guaranteed(claim_id, cube)) for cube in cubes],
        }
        for name, claim_id in _GUARANTEES.items()
    ]
    return {
        "title": "The guarantees on a growing cube",
        "figures": [
            {
                "id": "guarantees-on-the-cube",
                "title": f"Steps to an error of {_TARGET}, with an optimal face of dimension {_FACE_DIM}",
                "x_label": "dimension d",
                "y_label": "steps guaranteed",
                "x_scale": "log",
                "y_scale": "log",
                "series": series,
                "caption": "f = ½‖x − p‖² with p = (½, ½, −½, …, −½), from a vertex beside the optimal face. "
                "Each point is where a claim of the catalogue first reaches that error. No method is run.",
            }
        ],
    }
