"""What the checker takes for granted, put to exact runs of the reference methods."""

import itertools
from collections import Counter

import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from fwtheory.claims.case import Case
from fwtheory.claims.conjecture import conjecture_claim
from fwtheory.claims.frames import Run
from fwtheory.claims.judge import judge
from fwtheory.exact.arrays import ONE, ZERO, exact, from_flint, norm_sq, same, to_flint, zeros
from fwtheory.exact.real import enclose
from fwtheory.methods.base import Oracles
from fwtheory.methods.registry import find_method, method_name, tuning_for
from fwtheory.proving.checker.certificate import is_semidefinite
from fwtheory.proving.checker.coverage import subjects_of
from fwtheory.proving.checker.facts import Facts
from fwtheory.proving.checker.goals import Goal
from fwtheory.proving.checker.stretch import NoFact
from fwtheory.strategies import problems
from tests.proving.own_methods import heavy_ball, in_place, logging, look_ahead, own_nep

LAST = 3
STEPS = [str(t) for t in range(1, LAST + 1)]
POINTS = ["x*", *(kind + t for kind in "xyuv" for t in STEPS), f"x{LAST + 1}"]
DIAMETERS = ("D_K", "D_F", "D_L", "D_star")
RULES = ("open-loop", "1/t", "safeguarded", "line-search", "short")
# A Huber loss may have a β that is valid on the set alone, which no proof speaks of.
small_problems = problems(kinds=("strongly convex", "least squares", "interpolating", "linear")).filter(
    lambda problem: len(problem.start) <= 4
)


def subject_of(method, rule):
    return subjects_of(conjecture_claim("h <= gap", [], method_name(method), rule))[0]


def every_name():
    words = [*POINTS, *STEPS, *DIAMETERS, "spread", "best_gap"]
    for attribute, build in vars(Facts).items():
        if attribute.startswith("_fact_"):
            for chosen in itertools.product(words, repeat=build.__code__.co_argcount - 1):
                yield " ".join((attribute.removeprefix("_fact_"), *chosen))


def known_facts(method, rule):
    facts, found = Facts(subject_of(method, rule), Goal(LAST, {}, ()), 1), {}
    for name in every_name():
        try:
            found[name] = facts.fact(name)
        except NoFact:
            continue
    return found


def quantities(run):
    """For β = 1, with each diameter at the top of its enclosure."""
    values = {name: enclose(run[f"{name}_sq"])[1] for name in DIAMETERS}
    for t in range(1, LAST + 2):
        values |= {f"{name}{t}": run.step(t)[name] / run["beta"] for name in ("h", "gap")}
    return values


def values_on(run):
    f, polytope, beta = run.problem.objective, run.problem.polytope, run["beta"]
    star, at = run.step(LAST)["nearest_optimum"], {}
    for t in range(1, LAST + 2):
        x, move = run.iterate(t).x, run.iterate(t + 1)
        at |= {f"x{t}": x, f"v{t}": move.vertex, f"y{t}": x + run.eta(t) * (move.vertex - x)}
        at[f"z{t}"] = move.x  # as one method asks about it before it yields it
        at[f"u{t}"] = polytope.lmo(f.gradient(x))
    along = zeros((len(star), len(star)))
    if polytope.dim:
        rows = to_flint(polytope.directions)
        along = from_flint(rows.transpose() * (rows * rows.transpose()).solve(rows))
    tilt = along @ f.gradient(star) / beta
    vectors, values = {"g*": tilt}, quantities(run)
    for name, point in at.items():
        vectors |= {name: point - star, f"g({name})": along @ f.gradient(point) / beta - tilt}
        values[f"rise({name})"] = (f.value(point) - f.value(star)) / beta - tilt @ (point - star)
    # The true spread is at most this, and the one fact that needs it large then holds all the more.
    farthest = max(norm_sq(point - star) for point in at.values())
    values["spread"] = min(values["D_star"] / 2, values["D_K"] - farthest)
    values["best_gap"] = run.step(LAST)["best_gap"] / beta
    pairs = itertools.combinations_with_replacement(sorted(vectors), 2)
    return values | {(one, other): vectors[one] @ vectors[other] for one, other in pairs}


def value_of(form, values):
    return sum((factor * values[key] for key, factor in form.items()), ZERO)


@pytest.mark.parametrize(
    ("method", "rule"),
    [
        *itertools.product(["fw", "nep-fw"], RULES),
        (heavy_ball, "1/t"),
        (own_nep, "open-loop"),
        (logging, "short"),
    ],
)
def test_every_fact_holds_on_real_runs(method, rule):
    method = method_name(method)
    facts, claim = known_facts(method, rule), conjecture_claim("h <= gap", [], method, rule)
    assert len(facts) > 400

    @settings(max_examples=12)
    @given(small_problems, st.sampled_from([(), (1,)]))
    def check(problem, ties):
        values = values_on(Run(claim, Case(problem, method, rule, LAST + 1, ties)))
        assert [name for name, form in facts.items() if value_of(form, values) < 0] == []

    check()


@pytest.mark.parametrize(
    ("method", "rule", "first", "name"),
    [
        ("fw", "open-loop", 1, "descent 1"),
        ("fw", "open-loop", 1, "level x* x2"),
        ("fw", "open-loop", 1, "cover 1"),
        ("fw", "short", 1, "scheduled 1"),
        ("fw", "short", 1, "level x* v1"),
        ("fw", "safeguarded", 1, "stationary 1 x1"),
        ("fw", "line-search", 1, "stationary 1 v2"),
        ("nep-fw", "open-loop", 1, "nearest 1 x2"),
        ("nep-fw", "open-loop", 2, "nearest 2 x1"),
        (own_nep, "open-loop", 1, "nearest 1 x1"),
        (own_nep, "open-loop", 1, "lmo 1 x*"),
        (heavy_ball, "open-loop", 2, "lmo 2 x*"),
        (heavy_ball, "open-loop", 1, "lmo 1.2 x*"),
        (heavy_ball, "open-loop", 1, "smooth z1 x*"),
        ("fw", "open-loop", 1, "least 4"),
        ("fw", "open-loop", 1, "order D_K D_L"),
        ("fw", "open-loop", 1, "assumed 1"),
        ("fw", "open-loop", 1, "smooth x01 x*"),
    ],
)
def test_what_need_not_hold_is_no_fact(method, rule, first, name):
    with pytest.raises(NoFact):
        Facts(subject_of(method, rule), Goal(LAST, {}, ()), first).fact(name)


@pytest.mark.parametrize("method", [heavy_ball, in_place, look_ahead])
def test_the_recording_is_the_run_that_the_method_takes_on_numbers(method):
    recording = subject_of(method, "open-loop").recording
    calls = [call for t in range(1, LAST + 1) for call in recording.step(t).calls]

    @settings(max_examples=8)
    @given(small_problems)
    def check(problem):
        f, polytope, asked = problem.objective, problem.polytope, []
        offered = Oracles(f, polytope, problem.start, tuning_for("open-loop", ONE)).by_name()
        offered["lmo"] = lambda direction: asked.append(direction) or polytope.lmo(direction)
        iterates = list(itertools.islice(find_method(method_name(method)).iterates(offered), LAST + 1))
        atoms = {"x1": problem.start, "g*": 0 * problem.start}
        atoms |= {call.answer: polytope.lmo(direction) for call, direction in zip(calls, asked, strict=True)}

        def vector(terms):
            return sum(atoms[atom] * factor for atom, factor in terms.items())

        atoms |= {f"g({name})": f.gradient(vector(place)) for name, place in recording.places.items()}
        for t, iterate in enumerate(iterates, start=1):
            assert same(iterate.x, vector(recording.places[f"x{t}"]))
        for call, direction in zip(calls, asked, strict=True):
            assert same(direction, vector(call.direction) * (2 if method is in_place else 1))

    check()


FALSE_STATEMENTS = [
    ("h <= beta*D_K**2/(30*t)", []),
    ("sqrt(h) <= (sqrt(beta)*D_K + sqrt(gap))/9", []),
    ("h**2 <= beta**2*D_K**4/(900*log(t + 1))", []),
    ("h/gap <= 1/2", []),
    ("min(h, h_next) <= max(h_1/9, beta*dist**2/4)", []),
    ("abs(h - h_next) <= gap/5", ["h >= beta*dist**2/4"]),
    ("gap_next <= best_gap", ["sqrt(h_1) >= sqrt(2*h)"]),
    ("best_gap <= h", ["dist <= D_K/sqrt(2)", "2*h <= max(gap, h_1)"]),
    ("h <= beta*(D_star + dist)**2/8", ["t >= 2"]),
    ("h*D_K <= gap*D_K/2", []),
    ("h == gap", []),
]


@pytest.mark.parametrize(("statement", "assume"), FALSE_STATEMENTS)
def test_a_run_that_violates_a_statement_violates_one_of_its_goals(statement, assume):
    claim, seen = conjecture_claim(statement, assume, "fw", "1/(t+1)"), Counter()
    (subject,) = subjects_of(claim)

    @settings(max_examples=25)
    @given(small_problems)
    def check(problem):
        run = Run(claim, Case(problem, steps=LAST))
        if (violation := judge(run).violation) is None or violation.step > LAST:
            return
        step, seen["violations"] = run.step(violation.step), seen["violations"] + 1
        values = quantities(run) | {"dist": step["dist_sq"], "best_gap": step["best_gap"] / run["beta"]}
        assert any(
            value_of(goal.slack, values) < 0 and all(value_of(each, values) >= 0 for each in goal.conditions)
            for goal in subject.goals(violation.step)
        )

    check()
    assert seen["violations"]


def test_semidefiniteness_is_decided_exactly():
    tiny = ONE / 10**60
    assert is_semidefinite(exact([[1, 1], [1, 1]]))
    assert not is_semidefinite(exact([[1, 1], [1, 1 - tiny]]))
    assert not is_semidefinite(exact([[0, 0], [0, -tiny]]))
    assert not is_semidefinite(exact([[0, tiny], [tiny, 1]]))
    assert not is_semidefinite(exact([[1, 0], [fmpq(9), 1]]))
