"""`after`, `before`, `at`, the values so far, `grad_star` and `grad_min`, on every kind of run."""

import pickle

import pytest
from sympy import Eq, Piecewise

import fwtheory
from fwtheory import Assumption, Claim, InputError
from fwtheory.claims.typeset import formula
from fwtheory.symbols import (
    D_K,
    after,
    at,
    before,
    beta,
    dist,
    eta,
    gap,
    h,
    h_next,
    max_so_far,
    min_so_far,
    norm,
    quantity,
    sum_before,
    t,
    x,
)

# From x₁ = 0 the iterates are 1, 1/3, 2/3, 2/5, 3/5, …, and h = (x − 1/2)²/2.
EDGE = {"set": {"family": "hypercube", "dim": 1}, "objective": {"diagonal": [1], "c": ["-1/2"]}, "start": [0]}
ITERATES = [0, 1, 1 / 3, 2 / 3, 2 / 5, 3 / 5, 3 / 7]
FW = {"fw": ["open-loop"]}


def checked(conjecture, problem=EDGE, **more):
    more = more if "trace" in more else {"steps": 6} | more
    results = fwtheory.check(problem, conjecture=conjecture, method="fw", rule="open-loop", **more)
    return next(result for result in results if result.claim == "conjecture")


@pytest.mark.parametrize(
    ("identity", "checks"),
    [
        ("after(h) == h_next", 6),
        ("after(after(h)) == after(h_next)", 5),
        ("before(h_next) == h", 6),
        ("before(after(h)) == h", 6),
        ("after(before(h)) == h", 7),
        ("before(t) == t - 1", 6),
        ("before(eta) == 2/t", 6),
        ("after(eta*t) == 2*(t+1)/(t+2)", 7),
        ("at(h, 3) == 1/72", 7),
        ("at(after(h) + t, 2) == 1/72 + 2", 7),
        ("after(dist)**2 == 2*h_next", 6),
        ("norm(after(x) - x - eta*(v - x)) == 0", 6),
        ("norm(at(x, 1) + sum_before(after(x) - x) - x) == 0", 7),
        ("sum_before(h - after(h)) == h_1 - h", 7),
        ("sum_before(sum_before(1)) == (t-1)*(t-2)/2", 7),
        ("sum_before(before(t)) == (t-1)*(t-2)/2", 7),
        ("min_so_far(gap) == best_gap", 7),
        ("max_so_far(h) == 1/8", 7),
        ("max_so_far(before(h)) == 1/8", 6),
        ("after(min_so_far(h)) == min(min_so_far(h), h_next)", 6),
        ("min_so_far(-t) == -max_so_far(t)", 7),
    ],
)
def test_an_identity_holds_wherever_its_steps_exist(identity, checks):
    result = checked(identity)
    assert (result.verdict, result.checks) == ("holds", checks)
    assert checked(identity + " + 1/1000").verdict == "violated"


FALSE_LATER = [
    "after(after(after(h))) >= h/20",
    "at(h, 6) >= h/(t + 10)",
    "before(h) <= 5*h",
    "sum_before(h) <= 1/4",
]


@pytest.mark.parametrize("conjecture", FALSE_LATER)
@pytest.mark.parametrize("source", ["run", "trace", "log"])
def test_a_witness_has_all_the_steps_that_it_needs(conjecture, source, tmp_path):
    more = {}
    if source != "run":
        more = {"trace": tmp_path / "run.csv"}
        points = "\n".join(map(repr, ITERATES))
        values = "\n".join(f"{k},{each * each / 2 - each / 2!r}" for k, each in enumerate(ITERATES, 1))
        more["trace"].write_text(points if source == "trace" else f"t,f\n{values}")
    result = checked(conjecture, **more)
    assert result.verdict == "violated"
    assert "violated" in [each.verdict for each in fwtheory.replay(result.witness)]


def test_a_sum_over_steps_that_a_log_lacks_is_open(tmp_path):
    rows = "\n".join(f"{k},{ITERATES[k - 1] ** 2 / 2 - ITERATES[k - 1] / 2!r}" for k in (1, 2, 4, 6, 7))
    (log := tmp_path / "log.csv").write_text(f"t,f\n{rows}")
    assert checked("sum_before(h) <= 1/4", trace=log).verdict == "undecided"
    assert checked("min_so_far(h) <= 1/(4*t)", trace=log).verdict == "holds"
    assert checked("min_so_far(h) >= 1/100", trace=log).verdict == "violated"


def test_conditions_may_speak_of_other_steps():
    assert checked("t == 2", assume=["h < before(h)/2 + 1", "after(h) < h/5"]).verdict == "holds"
    assert checked("h <= 0", assume=["at(h, 3) > 1"]).verdict == "not-applicable"
    assert checked("h <= 0", assume=["at(h, 3) < 1"]).verdict == "violated"
    assert checked("h <= at(h, 50)").verdict == "not-applicable"
    assumed = Claim(id="a", statement=h <= 0, assumes=[Assumption("small", at(gap, 3) < 1)], methods=FW)
    [result] = fwtheory.check(EDGE, assumed, steps=4)
    assert fwtheory.replay(result.witness, claim=assumed)[0].verdict == "violated"


def test_python_agrees_with_what_is_typed():
    total = quantity("total")
    assert after(h * eta / t) == h_next * eta.subs(t, t + 1) / (t + 1)
    assert after(h <= beta / t) == (h_next <= beta / (t + 1))
    claim = Claim(id="a", statement=Eq(after(total) - total, h), where={total: sum_before(h)}, methods=FW)
    assert fwtheory.check(EDGE, pickle.loads(pickle.dumps(claim)), steps=4)[0].verdict == "holds"


@pytest.mark.parametrize(
    "conjecture",
    ["at(h, 0) <= 1", "at(h, t) <= 1", "at(h, 1.5) <= 1", "at(before(h), 1) <= 1", "after(x) <= 1",
     "min_so_far(x) <= 1", "after(h, 2) <= 1", "norm(sum_before(x*x)) <= 1"],
)  # fmt: skip
def test_misuse_is_refused(conjecture):
    with pytest.raises(InputError, match="column"):
        checked(conjecture)


def test_they_are_typeset_as_in_a_paper():
    def latex(expression):
        return formula(expression)["latex"].replace(" ", "")

    assert latex(norm(before(x))) == r"\|x_{t-1}\|"
    assert latex(min_so_far(gap)) == r"\min_{k\let}\mathrm{gap}_{k}"
    assert latex(after(sum_before(eta))) == r"\sum_{k<t+1}\eta_{k}"
    assert latex(sum_before(max_so_far(eta))) == r"\sum_{j<t}\max_{k\lej}\eta_{k}"
    assert formula(at(dist, 2) + before(before(h)))["text"] == "at(dist, 2) + before(before(h))"


SQUARE = {"set": {"family": "hypercube", "dim": 2}, "objective": {"Q": [[2, 1], [1, 1]], "c": [1, -3]}}
DISK = {"set": {"family": "l2-ball", "dim": 2, "radius": 1}, "objective": {"diagonal": [1, 1], "c": [3, 4]}}


def test_the_gradient_at_the_optimum_and_the_least_gradient():
    # On the square ∇f(x*) = (2, −2) at (0, 1), and the least gradient is that at (0, 1), too.
    assert checked("norm(grad_star)**2 == 8", SQUARE).verdict == "holds"
    assert checked("grad_min**2 == 8", SQUARE).verdict == "holds"
    skewed = SQUARE | {"objective": {"Q": [[2, 1], [1, 1]], "c": [2, -3]}}  # now that at (0, 1/2)
    assert checked("grad_min**2 == 25/2 < norm(grad_star)**2", skewed).verdict == "holds"
    assert checked("grad_min**2 > 25/2", skewed).verdict == "violated"
    assert checked("3.9999 <= grad_min <= 4.0001", DISK).verdict == "holds"
    assert checked("3.999 <= norm(grad_star) <= 4.001", DISK).verdict == "holds"
    assert checked("grad_min >= 4.001", DISK).verdict == "violated"


def proved(conjecture, steps=3, **more):
    return fwtheory.prove(conjecture=conjecture, method="fw", steps=steps, **more)


@pytest.mark.parametrize(
    ("true", "false"),
    [
        ("after(after(h)) <= 2*beta*D_K**2/(t+3)", "after(after(h)) <= beta*D_K**2/(t+3)"),
        ("h <= before((1-eta)*h + beta*eta**2*D_K**2/2)", "h <= before((1-eta)*h + beta*eta**2*D_K**2/4)"),
        ("min_so_far(h) <= at(gap, 1)", "max_so_far(h) <= at(gap, 1)"),
        ("sum_before(after(h)) <= 2*beta*D_K**2", "sum_before(after(h)) <= 0.6*beta*D_K**2"),
        (
            "dot(grad_star, after(after(x)) - x_star) <= after(h_next)",
            "dot(grad_star, before(x) - x_star) <= h",
        ),
    ],
)
def test_prove_decides_them_step_by_step(true, false):
    proof, refutation = proved(true), proved(false)
    assert (proof.evidence, refutation.verdict) == ("proof", "violated")
    assert fwtheory.replay(proof.certificate)[0].evidence == "proof"
    assert fwtheory.replay(refutation.witness)[0].verdict == "violated"


def test_a_case_that_avoids_the_step_before_is_not_excused():
    bound = Piecewise((0, t <= 1), (before(gap) + beta * D_K**2, True))
    assert fwtheory.prove(Claim(id="a", statement=h <= bound, methods=FW), steps=2).verdict == "violated"


def test_the_hunt_steers_on_them():
    result = fwtheory.hunt.hunt(
        conjecture="norm(grad_star) <= 2*grad_min", method="fw", trials=3000, workers=1
    )
    assert fwtheory.replay(result.witness)[0].verdict == "violated"


def test_the_search_runs_as_far_as_a_statement_reads():
    claim = Claim(id="a", statement=at(h, 40) <= h / 10, when=t <= 2, methods=FW)
    witness = fwtheory.verify(claim, examples=5).witness
    assert fwtheory.replay(witness, claim=claim)[0].verdict == "violated"
