"""How much of an iterate's weight must move to reach the optimum: the two lemmas behind the linear rates."""

from dataclasses import replace
from typing import Any

from sympy import Piecewise, sqrt

from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.symbols import alpha, d, delta_inv, dim_F, dist, h, mu, mu_face, quantity, shift

from ..common import DECOMPOSING, QUADRATIC_GROWTH, STRICT_COMPLEMENTARITY, on_stored
from ..shared.properties import drawn_by
from . import PAPER, commentary

kappa = quantity("kappa", "the conditioning of the optimal face")
KAPPA = {kappa: Piecewise((2 * mu_face**2 * dim_F / alpha, dim_F > 0), (0, True))}
STRICT_LINE = Line(shift <= delta_inv * h + sqrt(kappa * h), "Lemma 2 of Garber 2020", cited=True)


def shift_line(conditioning: Any) -> Line:
    return Line(shift <= sqrt(d) * conditioning * dist, "Lemma 5.5 of Garber and Hazan 2016", cited=True)


MASS_SHIFT = Claim(
    id="gw21/mass-shift",
    title="The weight that must move",
    commentary=commentary.MASS_SHIFT,
    source=f"{PAPER}, proof of Theorem 3",
    group="Theorem 3",
    note="Repaired: μ is that of the whole polytope.",
    statement=shift_line(mu).relation,
    methods=DECOMPOSING,
    axes="semi-log",
    known_cases=on_stored("pentagon-10"),
    samples=drawn_by("gw21.test_mass_shift:test_mass_shift"),
)
MASS_SHIFT_PRINTED = replace(
    MASS_SHIFT,
    id="gw21/mass-shift-printed",
    title="The weight that must move, as printed",
    note="False with the μ of the optimal face, which says nothing of the vertices off that face.",
    statement=shift_line(mu_face).relation,
    expected="violated",
    samples=drawn_by("gw21.test_mass_shift:test_as_printed"),
)
MASS_SHIFT_STRICT = Claim(
    id="gw21/mass-shift-strict",
    title="The weight that must move, under strict complementarity",
    source=f"{PAPER}, proof of Theorem 4",
    group="Theorem 4",
    statement=STRICT_LINE.relation,
    methods=DECOMPOSING,
    assumes=[QUADRATIC_GROWTH, STRICT_COMPLEMENTARITY],
    where=KAPPA,
    axes="semi-log",
    samples=drawn_by("gw21.test_mass_shift:test_under_strict_complementarity"),
)
CLAIMS = (MASS_SHIFT, MASS_SHIFT_PRINTED, MASS_SHIFT_STRICT)
