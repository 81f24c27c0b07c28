"""The guard catches faulty codes and passes correct ones. benchmarks/guard_*.py do both at length."""

from collections import defaultdict
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np
import pytest
from guard.faults import FAULTS
from guard.implementations import FURTHER_RULES, METHODS_AND_RULES, correct, variants
from guard.twins import COMBINED, RIGHT, WRONG

from fwtheory.guard.attempts import attempt
from fwtheory.guard.given import Poser
from fwtheory.guard.plan import DEFAULT_EXAMPLES
from fwtheory.guard.posing import problem_of, task_for
from fwtheory.guard.subjects import Subject
from fwtheory.guard.watching import handed_over
from fwtheory.runtime.ledger import Ledger
from fwtheory.strategies.dyadic import Menu, recipes
from fwtheory.strategies.dyadic_objectives import FORMS
from fwtheory.strategies.dyadic_sets import DESCRIBED, SETS, usable_sets
from fwtheory.traces.checks import ORACLE, Habits
from fwtheory.traces.trace import quick_constants


def findings_on(code, task):
    return attempt(Subject(code, timeout=None), task).findings


@pytest.mark.parametrize("faulty", [*FAULTS, *WRONG], ids=lambda faulty: faulty.name)
def test_a_fault_is_caught_by_a_check_that_fits_it(faulty):
    catch = faulty.first_catch(seed=0)
    assert catch is not None
    assert catch[1] in faulty.checks.split()


@pytest.mark.parametrize("right", RIGHT, ids=lambda right: right.name)
def test_a_declared_habit_raises_no_alarm(right):
    assert {result.verdict for result in right.session(examples=12).run()} == {"holds"}


@pytest.mark.parametrize("dtype", ["float64", "float32"])
@pytest.mark.parametrize(("method", "rule"), METHODS_AND_RULES + FURTHER_RULES)
def test_correct_variants_raise_no_alarm(method, rule, dtype):
    choices, judged, menu = variants(method), 0, Menu(sets=usable_sets(method, None), dtype=dtype)
    problems = defaultdict(Ledger)
    for index, recipe in enumerate(islice(recipes(method, menu, 1), 14, 26)):
        task = task_for(replace(recipe, steps=min(recipe.steps, 20)).case(method, rule), dtype)
        findings = findings_on(partial(correct, **choices[7 * index % len(choices)]), task)
        assert findings.fault is None
        for check, steps in findings.ledgers.items():
            problems[check].enter(steps)
        judged += findings.ledgers[ORACLE].held
    assert "undecided" not in [ledger.verdict for ledger in problems.values()]
    assert judged >= 10


@pytest.mark.parametrize("right", COMBINED, ids=lambda right: right.name)
def test_options_combine_without_an_alarm(right):
    assert {result.verdict for result in right.session(examples=6).run()} == {"holds"}


def test_a_search_from_the_origin_meets_the_rounding_of_f_where_it_ends():
    hessian = 512 * np.array([[2, -1, 1], [-1, 1, -1], [1, -1, 1]])
    problem = {
        "set": {"family": "hypercube", "dim": 3},
        "Q": hessian,
        "c": [-1280, 768, -768],
        "start": [0] * 3,
    }
    task = Poser("fw", "line-search", "float32", None, Habits()).task(problem | {"steps": 1}, "problem")
    for step, is_legal in ((0.79995, True), (0.79, False)):
        findings = findings_on(lambda start, step=step: [start, [step, 0, step]], task)
        assert (findings.fault is None) == is_legal


def test_losing_a_tiny_weight_at_every_step_is_rounding():
    def leaking(task, lost):
        return (x * (1 - lost) ** t for t, x in enumerate(correct(task)))

    recipe = replace(next(recipes("pairwise-fw", Menu(sets=["simplex"]), 0)), steps=300)
    task = task_for(recipe.case("pairwise-fw", "line-search"), "float64")
    assert findings_on(partial(leaking, lost=1e-12), task).fault is None
    assert findings_on(partial(leaking, lost=1e-9), task).fault is not None


@pytest.mark.parametrize("name", ["line search is 1 percent long", "away step is capped at the weight", None])
def test_scaling_changes_no_verdict(name):
    faulty = next((faulty for faulty in FAULTS if faulty.name == name), None)
    method = faulty.method if faulty else "pairwise-fw"
    verdicts = set()
    for recipe in islice(recipes(method, Menu(sets=["hull", "box", "scaled-simplex"]), 0), 20):
        seen = set()
        for gain, zoom in ((0, 0), (-30, 30), (30, -30)):
            case = replace(recipe, gain=gain, zoom=zoom, steps=15).case(method, "line-search")
            findings = findings_on(faulty.code if faulty else correct, task_for(case, "float64"))
            seen.add((findings.fault and findings.fault.step, findings.ledgers[ORACLE].held))
        assert len(seen) == 1
        verdicts.add(seen.pop()[0] is not None)
    assert (True in verdicts) == bool(faulty)


def test_problems_reach_the_corners():
    chosen, corners = list(islice(recipes("fw", Menu(), 0), DEFAULT_EXAMPLES)), set()
    for recipe in chosen[::2]:
        task = task_for(recipe.case("fw", None), "float64")
        problem = problem_of(task)
        assert len(problem.polytope.of_points(problem.polytope.vertices).vertices) == len(task.vertices)
        scores = task.vertices @ task.grad(task.start)
        corners |= {"tie"} if (scores == scores.min()).sum() > 1 else set()
        corners |= set() if scores.any() else {"zero gradient"}
        corners.add(
            {0: "vertex", problem.polytope.dim: "inside"}.get(quick_constants(problem).face.dim, "face")
        )
    assert corners == {"tie", "zero gradient", "vertex", "inside", "face"}
    assert {recipe.shape.family for recipe in chosen} == set(SETS)
    assert {-30, 30} <= {recipe.gain for recipe in chosen}
    assert 3 <= sum(recipe.steps > 1000 for recipe in chosen) <= 8


@pytest.mark.parametrize("form", FORMS)
def test_single_precision_holds_each_problem_and_its_beta_is_valid(form):
    for recipe in islice(
        recipes("nep-fc", Menu(sets=[*SETS, *DESCRIBED], form=form, dtype="float32"), 0), 10, 50
    ):
        task = task_for(recipe.case("nep-fc", None), "float32", form)
        given, problem = handed_over(task), problem_of(task)
        keys = [key for key in ("vertices", "Q", "c", "A", "b", "start", "rho") if task.get(key) is not None]
        assert all((given[key] == task[key]).all() for key in keys)
        hessian = [problem.objective.curvature(axis) for axis in np.eye(task.dim)]
        assert np.linalg.eigvalsh(hessian)[-1] <= task.beta * (1 + 1e-12)
        x = (task.start + task.lmo(task.start)) / 2
        assert task.f(x) == pytest.approx(problem.objective.value(x), rel=1e-9, abs=0)
        assert task.grad(x) == pytest.approx(problem.objective.gradient(x), rel=1e-9, abs=1e-12 * task.beta)
