"""Each result of the literature, and each sharper one, has a false twin that its own check refutes."""

from dataclasses import replace

import pytest
from sympy import Rational

from fwtheory.bounds.gm16.dicg import c
from fwtheory.bounds.lj15.geometric_strong_convexity import q
from fwtheory.bounds.pnaj20.backtracking import K
from fwtheory.claims.case import Case
from fwtheory.claims.catalogue import catalogue, find_claim
from fwtheory.claims.symbols import D_K, C_f, D_star, beta, dist, grad_min, r_inner, t
from fwtheory.formats.problem import parse_problem
from fwtheory.methods.base import Method
from fwtheory.methods.registry import find_method
from fwtheory.verification import verify_claim

ALMOST, HALF = Rational(99, 100), Rational(1, 2)
TRUE = [name for name, claim in catalogue().items() if claim.expected == "holds"]
LITERATURE = [name for name in TRUE if not name.startswith(("gw21/", "classic/"))]
# Those that other people's codes are held to.
GUARANTEES = [name for name in LITERATURE if find_claim(name).methods and not find_claim(name).on_request]


def scaled(factor):
    """The larger side of the first relation, times `factor`."""
    return lambda relation: relation.lts <= factor * relation.gts


def changed(old, new):
    return lambda relation: relation.subs(old, new)


def one_step_early(relation):
    return relation.lts <= relation.gts.xreplace({t: t + 1})


def halving_each_step(relation):
    return relation.lts <= HALF ** (t - 2) * beta * D_K**2 / 2


TWINS = {
    "gw21/lemma-1-sharp": changed(D_star**2, Rational(2, 5) * D_star**2),
    "gw21/theorem-1a-sharp": scaled(Rational(74, 100)),
    "gw21/lemma-2-sharp": changed(dist**2, dist**2 / 100),
    "classic/fw-rate-sharp": scaled(ALMOST),
    "jaggi13/curvature-step": changed(C_f, ALMOST * C_f),
    "jaggi13/curvature-rate": scaled(Rational(7, 10)),
    "jaggi13/gap-rate": scaled(Rational(1, 5)),
    "jaggi13/inexact-oracle": lambda relation: relation.lts <= 2 * beta * D_K**2 / (t + 2),
    "lan13/sparsity": scaled(ALMOST),
    "gm86/interior-step": scaled(Rational(1, 5)),
    "gm86/interior-rate": changed(r_inner, D_K),
    "pr19/facial-distance": scaled(ALMOST),
    "lj15/geometric-strong-convexity": scaled(ALMOST),
    "lj15/away-step": scaled(Rational(1, 5)),
    "lj15/away-rate": halving_each_step,
    "lj15/pairwise-step": scaled(Rational(3, 5)),
    "lj15/pairwise-rate": halving_each_step,
    "lj15/corrective-step": changed(q, 2 * q),
    "lj15/corrective-rate": changed(q, ALMOST),
    "gm16/dicg-step": scaled(Rational(2, 5)),
    "gm16/dicg-rate": changed(c, HALF),
    "pnaj20/backtracking-step": changed(K, beta),
    "pnaj20/backtracking-rate": scaled(Rational(1, 5)),
    "wkp23/long-step-rate": scaled(Rational(1, 5)),
    "wkp23/accelerated-rate": lambda relation: relation.lts <= beta * D_K**2 / (t + 1) ** 2,
    "ttp22/blended-rate": scaled(Rational(1, 10)),
    "ttp22/blended-linear-rate": changed(q, HALF),
    "bpz17/lazy-rate": scaled(Rational(1, 100)),
    "kdp21/scaling": scaled(ALMOST),
    "kdp21/linear-rate": changed(grad_min, 100 * grad_min),
    "kdp21/power-rate": scaled(Rational(1, 200)),
    "kdp21/error-bound-rate": scaled(Rational(1, 1000)),
    "lj16/nonconvex-rate": scaled(Rational(3, 10)),
    "braun22/open-loop-floor": scaled(HALF),
    "braun22/dominated-rate": changed(r_inner, 10 * D_K),
    "braun22/inexact-oracle": scaled(Rational(2, 5)),
    "braun22/mixed-contraction": scaled(ALMOST),
    "braun22/linear-contraction": one_step_early,
    "braun22/power-contraction": one_step_early,
    "mp25/primal-dual-rate": scaled(HALF),
    "mp25/primal-dual-short-step": scaled(HALF),
    "mp25/heavy-ball-rate": scaled(Rational(3, 5)),
    "wpp23/duality-gap-rate": scaled(Rational(7, 10)),
    "wpp25/log-adaptive-rate": scaled(Rational(2, 5)),
    "wkp23/error-bound-rate": lambda relation: relation.lts <= beta * D_K**2 / (t + 1) ** 2,
}
# These hold whatever the step, or set it themselves.
NOT_ABOUT_THE_STEP = ("lan13/", "pr19/", "lj15/geometric", "lj15/corrective", "gm16/dicg-rate")


def test_no_claim_lacks_a_twin():
    assert set(TWINS) == {*LITERATURE, *(name for name in catalogue() if name.endswith("-sharp"))}


@pytest.mark.parametrize("name", TWINS)
def test_the_twin_is_refuted(name):
    claim = find_claim(name)
    twin = replace(claim, statement=TWINS[name](claim.relations[0]), proof=(), tightness="ratio")
    assert verify_claim(twin, shrink=False).verdict == "violated"


@pytest.mark.parametrize("name", [name for name in GUARANTEES if not name.startswith(NOT_ABOUT_THE_STEP)])
def test_a_method_that_stalls_is_refuted_by_the_statement_itself(name):
    claim = find_claim(name)
    method, rules = next(iter(claim.methods.items()))

    def stalling(oracles):
        f, feasible_set, x, tuning = oracles
        tuning = replace(tuning, rule=lambda segment: 0 * segment.largest)
        return find_method(method).run(f, feasible_set, x, tuning)

    if name == "wkp23/accelerated-rate":  # its constant is so large that only a long run will do
        centre = {"set": {"vertices": [[-1], [1]]}, "objective": {"Q": [[1]]}, "start": [1]}
        claim = replace(claim, known_cases=lambda: [Case(parse_problem(centre, "centre"), steps=150)])
    claim = replace(claim, proof=(), methods={method: rules})
    assert (
        verify_claim(claim, method=Method("stalling", "", (), stalling), shrink=False).verdict == "violated"
    )
