"""How each method's guarantee grows with the dimension of the cube, while the optimal face stays small."""

from flint import fmpq

from fwtheory.checking.comparison import first_step_within
from fwtheory.claims.case import Case
from fwtheory.claims.catalogue import find_claim
from fwtheory.claims.frames import Run
from fwtheory.claims.judge import require_hypotheses
from fwtheory.constants import Constants
from fwtheory.exact.arrays import HALF, ONE, zeros
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.runtime.exhibits import Section, Series, log_figure
from fwtheory.sets.box import hypercube

_DIMENSIONS = (4, 8, 16, 32, 64, 128, 256, 512)
_FACE_DIM, _TARGET = 2, fmpq(1, 1000)
_CAPTION = (
    "f = ½‖x − p‖² with p = (½, ½, −½, …, −½), from a vertex beside the optimal face. "
    "Each point is where a claim of the catalogue first reaches that error. No method is run."
)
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


def steps_guaranteed(claim_id: str, constants: Constants) -> int | None:
    """It takes no run."""
    require_hypotheses(run := Run(find_claim(claim_id), Case(constants.problem), constants=constants))
    return first_step_within(run, _TARGET)


def guarantees_on_the_cube() -> Section:
    cubes = [Constants(problem_in(dim)) for dim in _DIMENSIONS]
    series = [
        Series(name=name, x=[*map(float, _DIMENSIONS)], y=[steps_guaranteed(claim, cube) for cube in cubes])
        for name, claim in _GUARANTEES.items()
    ]
    title = f"Steps to an error of {_TARGET}, with an optimal face of dimension {_FACE_DIM}"
    figure = log_figure("guarantees-on-the-cube", title, "dimension d", "steps guaranteed", series, _CAPTION)
    return {"title": "The guarantees on a growing cube", "figures": [figure]}
