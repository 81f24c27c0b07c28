"""The remark after Theorem 2 on the D* of its instance."""

from dataclasses import replace
from typing import Any

from sympy import Eq

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Assumption, Claim
from fwtheory.claims.frames import Run
from fwtheory.claims.symbols import D_star, dim_F
from fwtheory.exact.arrays import HALF
from fwtheory.settings.game import game

from ..common import on_stored, stored
from . import PAPER


def _is_centre_of_a_face(run: Run) -> Any:
    polytope, optimum = run.problem.polytope, run.exact_constants.x_star
    if not (run.exact_constants.unique and all(entry in (0, HALF, 1) for entry in optimum)):
        return False
    if polytope.family == "hypercube":
        return True
    # Any description will do: only the cube has that many 0-1 vertices.
    return polytope.vertex_count == 2**polytope.ambient_dim and all(
        entry in (0, 1) for entry in polytope.vertices.flat
    )


CUBE_D_STAR = Claim(
    id="gw21/cube-d-star",
    title="D* at the centre of a face of the hypercube",
    source=f"{PAPER}, the remark after Theorem 2",
    group="Theorem 2",
    note="Repaired: with m = dim F*, D* is Θ(√m), and that is all the remark needs.",
    statement=(D_star**2 <= dim_F, dim_F / 2 <= D_star**2),
    assumes=[Assumption("a single optimum at the centre of a face of the hypercube", _is_centre_of_a_face)],
    axes="linear",
    known_cases=lambda: [Case(stored("cube-centre")), *(Case(game(m + 1, m)) for m in range(1, 13))],
)
CUBE_D_STAR_PRINTED = replace(
    CUBE_D_STAR,
    id="gw21/cube-d-star-printed",
    title="The remark that D* = √m, as printed",
    note="With m = dim F*. False for m = 3: four corners at distance √2 from each other surround the centre.",
    statement=Eq(D_star**2, dim_F),
    expected="violated",
    known_cases=on_stored("cube-centre"),
)
CLAIMS = (CUBE_D_STAR, CUBE_D_STAR_PRINTED)
