import itertools
import json
from fractions import Fraction

import numpy as np
import pytest

import fwtheory
from fwtheory import InputError, run
from fwtheory.cli import main
from fwtheory.methods.registry import all_methods
from fwtheory.symbols import h, t

PROBLEM = {
    "set": {"family": "simplex", "dim": 3},
    "objective": {"diagonal": [1, 2, 3], "c": [0, "-1/7", 0]},
    "start": [1, 0, 0],
}


@pytest.mark.parametrize("method", all_methods())
def test_every_method_runs_in_both_arithmetics(method):
    exactly, roughly = (run(PROBLEM, method, steps=6, exact=exact) for exact in (True, False))
    assert exactly.x.shape == roughly.x.shape == (7, 3)
    assert all(isinstance(entry, Fraction) for entry in exactly.x.flat)
    assert all(sum(x) == 1 and min(x) >= 0 for x in exactly.x)
    errors = exactly.series("h")
    assert 0 <= errors[-1] < errors[0]
    assert roughly.series("h")[:2] == pytest.approx(errors[:2].astype(float))


def test_the_iterates_and_series_are_those_found_by_hand():
    problem = {**PROBLEM, "objective": {"diagonal": [1, 1, 1]}}
    done = run(problem, "fw", steps=2)
    third = Fraction(1, 3)
    assert done.x.tolist() == [[1, 0, 0], [0, 1, 0], [2 * third, third, 0]]
    assert list(done.series("h")) == [third, third, Fraction(1, 9)]
    assert list(done.series(h * t)) == [third, 2 * third, third]
    assert list(done.series("step")) == [1, 2 * third]
    assert done.series("v").tolist() == [[0, 1, 0], [1, 0, 0]]
    assert done.series("x - x_star")[0].tolist() == [2 * third, -third, -third]
    assert list(done.series("1/(t-1)")) == [None, 1, Fraction(1, 2)]
    distance = done.series("dist")[0]
    assert distance.lo**2 < 2 * third < distance.hi**2
    in_floats = run(problem, "fw", steps=2, exact=False)
    assert in_floats.series("dist")[0] == pytest.approx(float(distance))
    assert np.isnan(in_floats.series("1/(t-1)")[0])


@pytest.mark.parametrize("exact", [True, False])
def test_rho_decides_the_vertex(exact):
    assert run(PROBLEM, "nep-fc", rho=[5, 0], steps=2, exact=exact).series("v").tolist()[0] == [1, 0, 0]
    assert run(PROBLEM, "nep-fc", rho=0, steps=2, exact=exact).series("v").tolist()[0] == [0, 1, 0]
    rho = run(PROBLEM, "nep-fc", rho="2**(-(t+1)/2)", steps=3, exact=exact).series("rho")
    assert [float(each) for each in rho] == pytest.approx([0.5, 2**-1.5, 0.25])


def test_a_stochastic_run_follows_its_seed_and_its_batches():
    first, again, other = (run(PROBLEM, "nep-sfw", steps=20, batch=1, seed=seed).x for seed in (1, 1, 2))
    assert (first == again).all()
    assert (first != other).any()
    assert run(PROBLEM, "sfw", steps=300, exact=False).series("h")[-1] < 1e-3
    calls = []

    def noiseless(x, random):
        calls.append(x)
        return np.array([1, 2, 3]) * x - [0, 1 / 7, 0]

    sampled = run(PROBLEM, "sfw", steps=4, batch="t", sample_grad=noiseless)
    assert len(calls) == 1 + 2 + 3 + 4
    assert (sampled.x == run(PROBLEM, "fw", steps=4).x).all()


def test_a_line_search_is_exact_until_it_says_otherwise():
    done = run(PROBLEM, "fw", rule="line-search", steps=25)
    assert 5 < done.rounded_from < 25
    directions, gradients = done.series("v - x"), done.series("grad")
    is_least = [gradients[k + 1] @ directions[k] == 0 for k in range(25)]
    assert is_least.index(False) + 1 == done.rounded_from


def test_a_method_of_ones_own_shows_its_variables():
    def averaging(start, grad, lmo, eta):
        x, g = start, grad(start)
        yield x
        for k in itertools.count(1):
            g = (g + grad(x)) / 2
            x = x + eta(k) * (lmo(g) - x)
            yield {"x": x, "g": g}

    done = run(PROBLEM, averaging, steps=3)
    assert done.series("g")[0].tolist() == [1, Fraction(-1, 7), 0]


def test_a_curved_set_runs_in_floats():
    ball = {"set": {"family": "l2-ball", "dim": 2, "radius": 1}, "objective": {"A": np.eye(2), "b": [3, 4]}}
    done = run(ball, "fw", rule="short", steps=40, exact=False)
    assert done.x[-1] == pytest.approx([0.6, 0.8], abs=1e-6)
    assert done.series("h")[-1] == pytest.approx(0, abs=1e-8)
    with pytest.raises(InputError, match="exact=False"):
        run(ball, "fw")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "name the one to run"),
        ({"method": "fw", "rho": "1/t"}, "takes none"),
        ({"method": "fw", "batch": 2}, "draws no samples"),
        ({"method": "nep-fc", "rho": [1]}, "needs one for each"),
        ({"method": "nep-fc", "rho": "2-t"}, "negative at t = 3"),
        ({"method": "nep-fc", "rho": "1/(t-1)"}, "no value at t = 1"),
        ({"method": "sfw", "batch": "t-1"}, "between 1 and"),
        ({"method": "sfw", "sample_grad": lambda x, random: 1}, "3 finite numbers"),
        ({"method": "fw", "steps": -1}, "steps"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        run(PROBLEM, **options)


@pytest.mark.parametrize(("expression", "message"), [("rho", "has no ρ"), ("hh", "not a quantity")])
def test_a_series_without_values_is_refused(expression, message):
    with pytest.raises(InputError, match=message):
        run(PROBLEM, "fw", steps=2).series(expression)


@pytest.mark.parametrize(("name", "flags"), [("x.csv", []), ("x.json", ["--exact"]), ("x.npy", [])])
def test_the_command_saves_what_check_reads(name, flags, tmp_path):
    problem, trace = tmp_path / "problem.json", tmp_path / name
    problem.write_text(json.dumps(PROBLEM))
    assert main(["run", str(problem), "--method", "nep-fw", "--steps", "8", "--out", str(trace), *flags]) == 0
    results = fwtheory.check(problem, "theorem-1a", method="nep-fw", trace=trace)
    assert {result.verdict for result in results} == {"holds"}


def test_the_command_never_replaces_the_problem(tmp_path):
    (problem := tmp_path / "problem.json").write_text(json.dumps(PROBLEM))
    assert main(["run", str(problem), "--method", "fw", "--out", str(problem)]) == 2
    assert json.loads(problem.read_text()) == PROBLEM
