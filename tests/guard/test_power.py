"""The guard catches faulty codes and passes correct ones. benchmarks/guard_*.py do both at length."""

from dataclasses import replace
from functools import partial
from itertools import islice

import pytest
from guard.catching import first_catch
from guard.faults import FAULTS
from guard.implementations import METHODS_AND_RULES, correct, variants

from fwtheory.guard.attempts import attempt
from fwtheory.guard.session import DEFAULT_EXAMPLES
from fwtheory.guard.subjects import Subject
from fwtheory.guard.task import handed_over, problem_of, task_for
from fwtheory.strategies.dyadic import SCALABLE, SETS, recipes, usable_sets
from fwtheory.traces.checks import ORACLE
from fwtheory.traces.trace import quick_constants


def findings_on(code, task):
    return attempt(Subject(code, timeout=None), task).findings


@pytest.mark.parametrize("faulty", FAULTS, ids=lambda faulty: faulty.name)
def test_a_fault_is_caught_by_a_check_that_fits_it(faulty):
    catch = first_catch(faulty, seed=0)
    assert catch is not None
    assert catch[1] in faulty.checks


@pytest.mark.parametrize("dtype", ["float64", "float32"])
@pytest.mark.parametrize(("method", "rule"), METHODS_AND_RULES)
def test_correct_variants_raise_no_alarm(method, rule, dtype):
    choices, judged = variants(method), 0
    for index, recipe in enumerate(islice(recipes(method, usable_sets(method, None), dtype, 1), 12, 32)):
        task = task_for(replace(recipe, steps=min(recipe.steps, 40)).case(method, rule), dtype)
        findings = findings_on(partial(correct, **choices[7 * index % len(choices)]), task)
        assert findings.fault is None
        assert not findings.undecided
        judged += findings.passed[ORACLE]
    assert judged >= 15


def test_losing_a_tiny_weight_at_every_step_is_rounding():
    def leaking(task, lost):
        return (x * (1 - lost) ** t for t, x in enumerate(correct(task)))

    recipe = replace(next(recipes("pairwise-fw", ["simplex"], "float64", 0)), steps=300)
    task = task_for(recipe.case("pairwise-fw", "line-search"), "float64")
    assert findings_on(partial(leaking, lost=1e-12), task).fault is None
    assert findings_on(partial(leaking, lost=1e-9), task).fault is not None


@pytest.mark.parametrize("name", ["line search is 1 percent long", "away step is capped at the weight", None])
def test_scaling_changes_no_verdict(name):
    faulty = next((faulty for faulty in FAULTS if faulty.name == name), None)
    method = faulty.method if faulty else "pairwise-fw"
    verdicts = set()
    for recipe in islice(recipes(method, SCALABLE, "float64", 0), 20):
        seen = set()
        for gain, zoom in ((0, 0), (-30, 30), (30, -30), (-30, -30)):
            task = task_for(
                replace(recipe, gain=gain, zoom=zoom, steps=15).case(method, "line-search"), "float64"
            )
            findings = findings_on(faulty or correct, task)
            seen.add((findings.fault and findings.fault.step, findings.passed[ORACLE]))
        assert len(seen) == 1
        verdicts.add(seen.pop()[0] is not None)
    assert (True in verdicts) == bool(faulty)


@pytest.mark.parametrize("dtype", ["float64", "float32"])
def test_problems_are_valid_and_reach_the_corners(dtype):
    chosen = list(islice(recipes("nep-fc", SETS, dtype, 0), DEFAULT_EXAMPLES))
    corners = set()
    for recipe in chosen:
        task = task_for(recipe.case("nep-fc", None), dtype)
        given, problem = handed_over(task), problem_of(task)
        assert all((given[key] == task[key]).all() for key in ("vertices", "Q", "c", "start", "rho"))
        assert len(problem.polytope.of_points(problem.polytope.vertices).vertices) == len(task.vertices)
        constants = quick_constants(problem)
        constants.validate()
        scores = task.vertices @ task.grad(task.start)
        corners |= {"tie"} if (scores == scores.min()).sum() > 1 else set()
        corners |= set() if scores.any() else {"zero gradient"}
        corners.add({0: "vertex", problem.polytope.dim: "inside"}.get(constants.face.dim, "face"))
    assert corners == {"tie", "zero gradient", "vertex", "inside", "face"}
    assert {recipe.family for recipe in chosen} == set(SETS)
    assert {-30, 30} <= {recipe.gain for recipe in chosen}
