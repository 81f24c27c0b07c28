from itertools import islice, pairwise

import numpy as np
import pytest
from flint import fmpq

from fwtheory.exact.arrays import exact, floats, same
from fwtheory.methods.base import Tuning
from fwtheory.methods.registry import find_method, rule_for, tuning_for
from fwtheory.methods.rounding import rounded
from fwtheory.methods.rules import RULES
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.runtime.errors import InputError, NotApplicable
from fwtheory.sets.base import cycling
from fwtheory.sets.box import hypercube
from fwtheory.sets.cross import CrossPolytope
from fwtheory.sets.matchings import Birkhoff
from fwtheory.sets.matroids import SpanningTrees, uniform_bases
from fwtheory.sets.paths import DagPaths
from fwtheory.sets.polytope import Hull
from fwtheory.sets.simplices import simplex, simplex_product

NAMES = ["fw", "nep-fw", "nep-fc-model", "nep-fc", "fc-fw", "away-fw", "pairwise-fw", "dicg"]
NAMES += ["lazy-fw", "blended-pairwise-fw", "conjugate-fw"]
VARIANTS = [(name, rule) for name in NAMES for rule in find_method(name).rules or [None]]
SETS = [
    hypercube(4),
    simplex_product([2, 3]),
    Birkhoff(3),
    uniform_bases(5, 2),
    DagPaths([(0, 1), (1, 2), (2, 3), (0, 2), (1, 3)]),
    Hull.of_points(exact([[0, 0], [1, 0], [0, 1], [1, 1]])),
]


def run(name, rule, f, polytope, start, steps, beta=1, wrap=lambda rule: rule, **options):
    beta = fmpq(beta) if start.dtype.hasobject else float(beta)
    tuning = Tuning(beta, wrap(RULES[rule or "open-loop"]), **options)
    return list(islice(find_method(name).run(f, polytope, start, tuning), steps + 1))


def distance_to(*centre):
    return Quadratic(exact([1] * len(centre)), -exact(centre))


def generic(polytope, seed):
    """A strongly convex objective with β ≤ 2 and no ties, a start, and the optimum."""
    random = np.random.default_rng(seed)
    size = polytope.ambient_dim
    f = Quadratic(
        exact(random.integers(500, 1000, size)) / 503, -exact(random.integers(0, 1009, size)) / 1009
    )
    start = polytope.lmo(exact(random.normal(size=size)))
    return f, start, run("fc-fw", None, f, polytope, start, 30)[-1].x


@pytest.mark.parametrize(("name", "rule"), VARIANTS)
def test_rational_and_float_runs_agree(name, rule):
    # Few steps: after a line search the two ends of the segment tie, and floats may break that either way.
    steps = 2 if rule == "line-search" and name not in ("fw", "nep-fw") else 5
    f, start, _ = generic(hypercube(9), 1)
    exactly = run(name, rule, f, hypercube(9), start, steps, beta=2)
    roughly = run(name, rule, f, hypercube(9), floats(start), steps, beta=2)
    assert all(isinstance(entry, fmpq) for iterate in exactly for entry in iterate.x)
    assert all(iterate.x.dtype == float for iterate in roughly)
    assert not same(exactly[-1].x, start)
    np.testing.assert_allclose([it.x for it in roughly], [floats(it.x) for it in exactly], atol=1e-12)


@pytest.mark.parametrize("polytope", SETS, ids=lambda polytope: polytope.family)
@pytest.mark.parametrize("name", ["away-fw", "pairwise-fw", "blended-pairwise-fw", "dicg"])
@pytest.mark.parametrize("rule", ["line-search", "short", "descent"])
def test_the_baselines_descend_within_the_set_and_converge_linearly(name, rule, polytope):
    f, start, optimum = generic(polytope, 2)
    iterates = run(name, rule, f, polytope, start, 20, beta=2, wrap=rounded, ties=cycling([1, 0]))
    for before, after in pairwise(iterates):
        assert polytope.contains(after.x)
        assert f.value(after.x) < f.value(before.x) or same(before.x, optimum)
        if name != "dicg":
            assert after.weights.sum() == 1 and (after.weights > 0).all()
            assert same(after.weights @ after.atoms, after.x)
            assert len({tuple(atom) for atom in after.atoms}) == len(after.atoms)
    last = run(name, rule, f, polytope, floats(start), 60 if rule == "descent" else 300, beta=2)[-1].x
    assert abs(f.value(last) - float(f.value(optimum))) < (1e-4 if rule == "descent" else 1e-11)


def points(iterates):
    return [[str(entry) for entry in iterate.x] for iterate in iterates]


def test_open_loop_steps_by_hand():
    iterates = run("fw", "open-loop", distance_to(fmpq(1, 2)), hypercube(1), exact([0]), 3)
    assert points(iterates) == [["0"], ["1"], ["1/3"], ["2/3"]]


@pytest.mark.parametrize(
    ("name", "expected"), [("fw", ["1", "1/2", "1/3", "1/4"]), ("nep-fw", ["0", "1/2", "1/3", "1/4"])]
)
def test_a_formula_sets_the_step_and_the_penalty(name, expected):
    f, method = distance_to(fmpq(3, 10)), find_method(name)
    tuning = tuning_for(rule_for(method, "1 / t"), fmpq(1))
    iterates = islice(method.run(f, hypercube(1), exact([0]), tuning), 1, 5)
    assert [x for (x,) in points(iterates)] == expected


def test_a_formula_has_a_normal_form():
    assert [rule_for(find_method("fw"), text) for text in ("4 / (t+3)", "4/(2*t+2)")] == [
        "4/(t+3)",
        "open-loop",
    ]


@pytest.mark.parametrize(
    ("name", "rule", "words"),
    [("fw", "4/(t+1)", "must lie in"), ("fw", "line-serch", "its rules are"), ("away-fw", "1/t", "no rule")],
)
def test_bad_rules_are_refused(name, rule, words):
    with pytest.raises(InputError, match=words):
        rule_for(find_method(name), rule)


def test_the_nep_oracle_stays_until_the_penalty_is_small():
    # The oracle gives the vertex nearest to (t + 1)/2 · 3/10, which is 1 from t = 3 on.
    iterates = run("nep-fw", "open-loop", distance_to(fmpq(3, 10)), hypercube(1), exact([0]), 3)
    assert points(iterates) == [["0"], ["0"], ["0"], ["1/2"]]


def test_an_away_step_drops_the_start():
    f = distance_to(fmpq(-1, 4), fmpq(1, 2), fmpq(1, 2))
    iterates = run("away-fw", "line-search", f, simplex(3), exact([1, 0, 0]), 3)
    assert points(iterates)[1:] == [
        ["1/8", "7/8", "0"],
        ["29/456", "203/456", "28/57"],
        ["0", "29/61", "32/61"],
    ]
    assert iterates[3].atoms.tolist() == [[0, 1, 0], [0, 0, 1]]


@pytest.mark.parametrize("name", ["pairwise-fw", "dicg"])
def test_a_pairwise_step_is_capped_at_the_away_weight(name):
    f = distance_to(fmpq(-1, 4), fmpq(1, 2), fmpq(1, 2))
    iterates = run(name, "line-search", f, simplex(3), exact([1, 0, 0]), 3)
    assert points(iterates)[1:] == [["1/8", "7/8", "0"], ["0", "7/8", "1/8"], ["0", "1/2", "1/2"]]


def test_dicg_moves_away_from_a_vertex_that_it_never_visited():
    f = distance_to(fmpq(1, 4), fmpq(3, 4))
    assert points(run("dicg", "line-search", f, hypercube(2), exact([0, 0]), 2))[1:] == [
        ["1/2", "1/2"],
        ["1/4", "3/4"],
    ]


def test_pairwise_takes_back_a_dropped_vertex():
    f = distance_to(fmpq(-13, 10), fmpq(11, 10))
    assert points(run("pairwise-fw", "short", f, CrossPolytope(2), exact([1, 0]), 4))[-1] == ["-3/5", "2/5"]


@pytest.mark.parametrize(
    ("name", "kinds"),
    [
        ("away-fw", ["frank-wolfe", "frank-wolfe", "drop"]),
        ("pairwise-fw", ["pairwise", "swap", "pairwise"]),
        ("blended-pairwise-fw", ["frank-wolfe", "frank-wolfe", "drop"]),
        ("dicg", ["pairwise", "drop", "pairwise"]),
    ],
)
def test_each_move_names_its_kind_and_the_worst_vertex(name, kinds):
    f = distance_to(fmpq(-1, 4), fmpq(1, 2), fmpq(1, 2))
    iterates = run(name, "line-search", f, simplex(3), exact([1, 0, 0]), len(kinds))
    assert [iterate.kind for iterate in iterates[1:]] == kinds
    assert iterates[1].away.tolist() == [1, 0, 0]


def test_the_lazy_method_halves_its_threshold_in_place():
    # The gaps are 1/2, 3/16 and 3/32 in turn, and the threshold starts at 1/4.
    iterates = run("lazy-fw", "short", distance_to(fmpq(1, 2)), hypercube(1), exact([0]), 3, beta=2)
    assert [iterate.kind for iterate in iterates[1:]] == ["frank-wolfe", "gap", "frank-wolfe"]
    assert points(iterates)[1:] == [["1/4"], ["1/4"], ["3/8"]]


@pytest.mark.parametrize(("rule", "step"), [("sufficient", "1/160"), ("backtracking", "1/3")])
def test_inexact_steps_by_hand(rule, step):
    # With β = 8 the estimates are 3/8, 3/4 and 3/2, the first to reach the curvature 1.
    assert points(run("fw", rule, distance_to(fmpq(1, 2)), hypercube(1), exact([0]), 1, beta=8))[1] == [step]


def test_full_correction_by_hand():
    f = distance_to(fmpq(1, 2), fmpq(1, 3), fmpq(1, 6))
    iterates = run("fc-fw", None, f, simplex(3), exact([1, 0, 0]), 2)
    assert points(iterates)[1:] == [["7/12", "5/12", "0"], ["1/2", "1/3", "1/6"]]


def test_option_1_minimises_the_model_and_option_2_the_objective():
    f = distance_to(fmpq(3, 4))
    assert points(run("nep-fc-model", None, f, hypercube(1), exact([0]), 2, beta=2))[1:] == [
        ["3/8"],
        ["9/16"],
    ]
    assert points(run("nep-fc", None, f, hypercube(1), exact([0]), 1, beta=2))[1:] == [["3/4"]]


@pytest.mark.parametrize(("name", "rule"), VARIANTS)
@pytest.mark.parametrize("convert", [exact, np.array])
def test_a_zero_gradient_does_no_harm(name, rule, convert):
    f = Quadratic(exact([0, 0, 0]), exact([0, 0, 0]))
    for iterate in run(name, rule, f, simplex(3), convert([0.0, 1.0, 0.0]), 3):
        assert iterate.x.sum() == 1 and (iterate.x >= 0).all()


@pytest.mark.parametrize("name", ["fw", "nep-fw", "away-fw", "pairwise-fw", "dicg"])
@pytest.mark.parametrize("rule", ["line-search", "short"])
def test_digits_stay_small_under_rounding(name, rule):
    f, start, _ = generic(hypercube(6), 3)
    last = run(name, rule, f, hypercube(6), start, 100, beta=2, wrap=rounded)[-1].x
    # Unrounded, the digits grow exponentially.
    assert max(entry.q.bit_length() for entry in last) < 100 * 100


@pytest.mark.parametrize(
    "polytope",
    [
        CrossPolytope(2),
        Hull.of_points(exact([[0, 0], [1, 0], [0, 1]])),
        SpanningTrees([(0, 1), (0, 1), (1, 2), (1, 2), (0, 2)]),
    ],
)
def test_dicg_refuses_sets_of_another_form(polytope):
    f, start, _ = generic(polytope, 0)
    with pytest.raises(NotApplicable, match="dicg needs"):
        find_method("dicg").run(f, polytope, start, Tuning(fmpq(2)))
