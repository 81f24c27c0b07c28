import json
import tracemalloc
from itertools import islice

import numpy as np
import pytest

from fwtheory.bounds.gw21.experiments import hypercube
from fwtheory.bounds.gw21.experiments.figures import bound
from fwtheory.bounds.gw21.experiments.measure import TARGET, Contender, Curve, mean_curve, measure
from fwtheory.bounds.gw21.experiments.study import Entry, ahead
from fwtheory.bounds.gw21.experiments.tuning import fista, geometric_decay, nearby_search
from fwtheory.exact.atoms import AtomHull
from fwtheory.methods.base import Query, Tuning
from fwtheory.methods.registry import find_method
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.runtime.workers import parallel_map
from fwtheory.sets.base import first
from fwtheory.sets.simplices import simplex


def figures_of(document):
    return {figure["id"]: figure for section in document["sections"] for figure in section.get("figures", [])}


def test_the_hypercube_experiment(cli, tmp_path):
    finished = cli("experiment", "hypercube", "--runs", 1, "--out", tmp_path, "--json")
    assert finished.status == 0
    document, methods = finished.json, finished.json["methods"]
    assert document == json.loads((tmp_path / "results.json").read_text())
    assert document["f_star"] == 0
    assert 2e-2 < methods["fw"]["primal_gap"] < 2e-1
    assert 5e-5 < methods["nep-fw"]["primal_gap"] < 5e-4
    assert methods["nep-fc"]["primal_gap"] <= TARGET < methods["fc-fw"]["primal_gap"]
    assert methods["nep-fc"]["iterations"] < 50 and methods["away-fw"]["iterations"] == 1000
    assert (
        methods["fc-fw-200"]["primal_gap"]
        < methods["fc-fw"]["primal_gap"]
        < methods["fc-fw-10"]["primal_gap"]
    )
    assert all(method["seconds"] > 0 and method["duality_gap"] > 0 for method in methods.values())
    assert all(finding["agrees"] for finding in document["findings"] if not finding["depends_on_timing"])

    figures = figures_of(document)
    fw, nep_fw, classic, theorem = (
        np.array(series["y"]) for series in figures["bounds-primal-iterations"]["series"]
    )
    assert (fw < classic).all() and (nep_fw < theorem).all()
    assert {path.stem for path in tmp_path.rglob("*.svg")} == set(figures)


def test_each_run_draws_its_own_problem_from_the_seed():
    betas = [hypercube.instance(seed, run).beta for seed, run in [(0, 0), (0, 0), (0, 1), (1, 0)]]
    assert betas[0] == betas[1] and len(set(betas)) == 3


def test_workers_answer_in_order_and_pass_errors_on():
    assert list(parallel_map(abs, range(-4, 0), most_workers=2)) == [4, 3, 2, 1]
    with pytest.raises(ValueError, match="invalid literal"):
        list(parallel_map(int, ["1", "x"], most_workers=2))


def test_memory_does_not_grow_with_the_steps():
    problem = hypercube.instance(0, 0)

    def peak(steps):
        tracemalloc.start()
        measure(problem, Contender("nep-fw", "NEP FW", "nep-fw", Tuning(problem.beta), steps))
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    peak(10)  # the first run imports the methods
    # The checkpoints fill up to their fixed number. Keeping even one float a step would cost more.
    assert peak(10_500) - peak(500) < 8 * 10_000


def test_the_last_checkpoint_is_the_last_iterate():
    problem = hypercube.instance(0, 0)
    tuning = Tuning(problem.beta)
    curve = measure(problem, Contender("fw", "FW", "fw", tuning, 7))
    iterates = find_method("fw").run(problem.objective, problem.feasible_set, problem.start, tuning)
    assert curve.iterations.tolist() == list(range(1, 8))
    assert curve.primal_gap.tolist() == [problem.objective.value(it.x) for it in islice(iterates, 1, 8)]
    assert (curve.primal_gap <= curve.duality_gap).all()


def curve(iterations, seconds, gaps):
    return Curve(*np.array([iterations, seconds, gaps, gaps], dtype=float))


def test_a_run_that_stopped_keeps_its_last_value_in_the_mean():
    mean = mean_curve(
        [curve([1, 2, 2, 2], [1, 2, 2, 2], [8, 0, 0, 0]), curve([1, 2, 3, 3], [1, 2, 4, 4], [8, 4, 2, 2])]
    )
    assert [column.tolist() for column in mean[:3]] == [[1, 2, 2.5], [1, 2, 3], [8, 2, 1]]


def test_an_ordering_can_hold_by_iterations_and_fail_by_time():
    slow = Entry("slow", curve([1, 2], [10, 20], [1, 0.01]), 2, 0)
    quick = Entry("quick", curve([1, 2, 10], [1, 2, 10], [1, 0.5, 0.1]), 10, 0)
    assert ahead(slow, [quick], "iterations")[2:] == ("ahead of quick (50×)", True, False)
    assert ahead(slow, [quick], "seconds")[2:] == ("behind quick (10×)", False, True)


def test_fista_converges_at_the_accelerated_rate():
    f = Quadratic(np.geomspace(1e-3, 1, 20), np.zeros(20))
    hull = AtomHull.of(np.eye(20)[0], f.curvature)
    for atom in np.eye(20):
        hull = hull.including(atom)
    start = np.eye(20)[-1]
    least = f.value(f.minimise_on(hull, start))
    for iterations in (1, 10, 100, 300):
        weights = fista(iterations, 1.0)(f, hull, start)
        assert weights.min() >= 0 and weights.sum() == pytest.approx(1)
        assert f.value(weights) - least <= 2 * 2 / (iterations + 1) ** 2
    assert f.value(weights) - least < 1e-7  # which as many plain projected steps do not reach


def test_the_papers_rules_for_rho():
    query = Query(simplex(2), 3, np.array([1.0, 0.0]), np.array([1.0, 0.0]), 1.0, first, None)
    assert [rho for rho, _ in geometric_decay(query)] == [0.25]
    proposals = list(nearby_search(query))
    assert [rho for rho, _ in proposals] == pytest.approx(np.geomspace(0.25, 1, 9))
    assert [proposals[end][1].tolist() for end in (0, -1)] == [[0, 1], [1, 0]]
    assert next(nearby_search(query._replace(last_rho=0.125)))[0] == 0.0625


def test_a_bound_is_the_catalogues_statement():
    series = bound("classic/fw-rate", "bound", np.array([1.0, 8.0]), beta=3.0, D_K_sq=5.0)
    assert series["y"] == pytest.approx([10, 3])


@pytest.mark.parametrize(
    "arguments", [["hypercube", "--runs", "0"], ["hypercube", "--data", "x.mat"], ["cube"], []], ids=str
)
def test_bad_arguments_get_one_line(cli, arguments):
    finished = cli("experiment", *arguments)
    assert (finished.status, finished.out, finished.err.count("\n")) == (2, "", 1)
