"""The remark after Theorem 2 on the D* of its instance."""

from dataclasses import replace

from sympy import Eq

from fwtheory.claims.claim import Claim
from fwtheory.claims.symbols import D_star, dim_F

from ..common import on_stored
from ..shared.properties import drawn_by
from . import PAPER, commentary
from .settings.game import CENTRE_OF_A_FACE, centres_of_faces

CUBE_D_STAR = Claim(
    id="gw21/cube-d-star",
    title="D* at the centre of a face of the hypercube",
    commentary=commentary.CUBE_D_STAR,
    source=f"{PAPER}, the remark after Theorem 2",
    group="Theorem 2",
    note="Repaired: with m = dim F*, D* is Θ(√m), and that is all the remark needs.",
    statement=(D_star**2 <= dim_F, dim_F / 2 <= D_star**2),
    sets=["hypercube"],
    assumes=[CENTRE_OF_A_FACE],
    axes="linear",
    known_cases=lambda: [*on_stored("cube-centre")(), *centres_of_faces()],
)
CUBE_D_STAR_PRINTED = replace(
    CUBE_D_STAR,
    id="gw21/cube-d-star-printed",
    title="The remark that D* = √m, as printed",
    note="With m = dim F*. False for m = 3: four corners at distance √2 from each other surround the centre.",
    statement=Eq(D_star**2, dim_F),
    expected="violated",
    known_cases=on_stored("cube-centre"),
    samples=drawn_by("gw21.test_cube_d_star:test_as_printed"),
)
CLAIMS = (CUBE_D_STAR, CUBE_D_STAR_PRINTED)
