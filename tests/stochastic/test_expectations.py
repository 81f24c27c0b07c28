"""The noise, the exact distribution and the sampler, each against a plainer computation."""

import itertools
import math
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import binom

from fwtheory.bounds.common import stored
from fwtheory.bounds.gw21.settings.samples import LISTED_PROBLEMS
from fwtheory.bounds.gw21.stochastic.binomial import Binomial
from fwtheory.bounds.gw21.stochastic.confidence import confidence_interval, runs_to_decide
from fwtheory.bounds.gw21.stochastic.copies import simulate
from fwtheory.bounds.gw21.stochastic.law import Law, Transition
from fwtheory.bounds.gw21.stochastic.noise import Noise, default_jumps
from fwtheory.bounds.shared.samples import SMALL_PROBLEMS
from fwtheory.constants import Constants
from fwtheory.exact.arrays import HALF, ONE, exact, floats, norm_sq
from fwtheory.exact.real import ends
from fwtheory.methods.base import Tuning
from fwtheory.methods.registry import find_method
from fwtheory.methods.stochastic import StochasticTuning
from fwtheory.runtime.errors import NotApplicable

WEDGE = stored("skew-wedge")
# No batch gives a tie, which rounding would break in its own way.
NOISE = Noise(WEDGE, exact([[3001, -2011, 1009], [-503, 4003, 2521]]) / 101, fmpq(1, 3))
BETA = fmpq(4)


def run(name, start, tuning, steps=12):
    iterates = find_method(name).run(WEDGE.objective, WEDGE.feasible_set, start, tuning)
    return np.array([iterate.x for iterate in itertools.islice(iterates, steps + 1)])


def noiseless(beta):
    return StochasticTuning(
        beta=beta, batch_size=lambda t: t, average=lambda t, x, m: WEDGE.objective.gradient(x)
    )


@pytest.mark.parametrize(("stochastic", "plain"), [("sfw", "fw"), ("nep-sfw", "nep-fw")])
def test_without_noise_the_methods_are_the_plain_ones_in_rationals_and_floats(stochastic, plain):
    expected = run(plain, WEDGE.start, Tuning(beta=BETA))
    assert (run(stochastic, WEDGE.start, noiseless(BETA)) == expected).all()
    assert np.allclose(run(stochastic, floats(WEDGE.start), noiseless(4.0)), floats(expected))


def test_a_stochastic_method_does_not_run_silently_without_noise():
    with pytest.raises(NotApplicable, match="noise"):
        run("nep-sfw", WEDGE.start, Tuning(beta=BETA))


@settings(max_examples=40)
@given(LISTED_PROBLEMS, st.sampled_from([HALF, fmpq(1, 10)]))
def test_the_noise_is_unbiased_and_g_bounds_every_gradient(problem, chance):
    noise, vertices = Noise(problem, default_jumps(problem), chance), problem.polytope.vertices
    hit, miss = noise.share(ONE, 1), noise.share(fmpq(0), 1)
    assert chance * hit + (1 - chance) * miss == 0
    for x in (*vertices, *(vertices + 2 * problem.planted) / 3):
        for jump, share in itertools.product(noise.jumps, (hit, miss)):
            assert norm_sq(problem.objective.gradient(x) + share * jump) <= noise.bound**2


def test_g_is_tight_for_a_quadratic():
    problem = stored("square-two-phases")
    longest_sq = norm_sq(problem.objective.gradient(exact([1, 1])) + exact([3, 4]))
    assert longest_sq <= Noise(problem, exact([[6, 8]])).bound ** 2 <= longest_sq * fmpq(101, 100)


@pytest.mark.parametrize("size", [1, 7, 200, 201, 900])
@pytest.mark.parametrize("chance", [HALF, fmpq(1, 10), fmpq(999, 1000)], ids=str)
def test_chances_are_exact_for_small_batches_and_close_lower_bounds_for_large(size, chance):
    counts = Binomial(size, chance)
    true = [math.comb(size, k) * chance**k * (1 - chance) ** (size - k) for k in range(size + 1)]
    middle = (counts.first + counts.last) // 2
    for first, last in ((counts.first, middle), (middle + 1, counts.last), (counts.first, counts.last)):
        shortfall = sum(true[first : last + 1]) - counts.mass(first, last)
        assert 0 <= shortfall <= (0 if size <= 200 else fmpq(1, 2**99))


def carried(name, sizes):
    law = Law.at(WEDGE.start)
    for t, size in enumerate(sizes, start=1):
        law = Transition(find_method(name), NOISE, t, BETA, fmpq(2, t + 1), size).after(law)
    return law


@pytest.mark.parametrize("name", ["sfw", "nep-sfw"])
def test_the_law_is_that_of_every_sequence_of_single_draws(name):
    sizes, expected = (2, 4, 3), defaultdict(fmpq)
    for hits in itertools.product((0, 1), repeat=sum(sizes)):
        draws = iter(hits)

        def average(t, x, size, draws=draws):
            members = [(next(draws) - NOISE.chance) * NOISE.jump(t) for _ in range(size)]
            return WEDGE.objective.gradient(x) + sum(members) / size

        tuning = StochasticTuning(beta=BETA, batch_size=lambda t: sizes[t - 1], average=average)
        chance = math.prod(NOISE.chance if hit else 1 - NOISE.chance for hit in hits)
        expected[tuple(run(name, WEDGE.start, tuning, steps=3)[-1])] += chance
    assert len(expected) > 5
    assert carried(name, sizes).chances == expected


def test_lost_chance_is_charged_at_the_largest_value():
    lo, hi = ends(Law({(ONE,): fmpq(3, 4)}).mean(lambda x: x[0], largest=fmpq(8)))
    assert (lo, hi) == (fmpq(3, 4), fmpq(11, 4))


@pytest.mark.parametrize("name", ["sfw", "nep-sfw"])
def test_sampled_runs_agree_with_the_exact_law(name):
    sizes, runs, constants = (5, 300, 7, 11), 200_000, Constants(WEDGE)

    def error(x):
        return WEDGE.objective.value(x) - constants.f_star

    largest, law = max(map(error, WEDGE.polytope.vertices)), carried(name, sizes)
    mean, square = (float(ends(law.mean(lambda x, k=k: error(x) ** k, largest**k))[0]) for k in (1, 2))
    random = np.random.default_rng(0)
    *_, last = simulate(
        find_method(name), NOISE, constants.x_star, beta=4.0, sizes=sizes, runs=runs, random=random
    )
    assert abs(last.mean_error - mean) < 5 * math.sqrt((square - mean**2) / runs) < mean / 50
    assert (last.gradients, last.runs_differ) == (sum(sizes), True)


@settings(max_examples=30)
@given(SMALL_PROBLEMS)
def test_rows_in_floats_match_the_exact_objective(problem):
    f, optimum, vertices = problem.objective, problem.planted, problem.polytope.vertices
    in_floats, rows = f.around(optimum), floats(vertices - optimum)
    assert np.allclose(in_floats.error(rows), [float(f.value(v) - f.value(optimum)) for v in vertices])
    assert np.allclose(in_floats.gradient(rows), [floats(f.gradient(v)) for v in vertices])


@pytest.mark.parametrize("runs", [400, 5000])
@pytest.mark.parametrize("true", [0.001, 0.05, 0.5, 0.97])
def test_confidence_bounds_keep_their_rate_on_the_widest_spread(runs, true):
    intervals = (ends(confidence_interval(10 * hits / runs, runs, fmpq(10))) for hits in range(runs + 1))
    lower, upper = np.array([[float(end) / 10 for end in interval] for interval in intervals]).T
    chances = binom.pmf(np.arange(runs + 1), runs, true)
    assert max(chances[lower > true].sum(), chances[upper < true].sum()) < 2e-28
    assert (upper - lower).max() < 27 / math.sqrt(runs)


def test_the_planned_runs_decide_a_mean_well_below_the_bound():
    bound, largest = fmpq(1, 50), fmpq(3)
    assert ends(confidence_interval(0.4 / 50, runs_to_decide(bound, largest), largest))[1] < bound


def test_default_jumps_follow_the_scale_of_f():
    f = WEDGE.objective
    steeper = replace(WEDGE, objective=type(f)(f.hessian.entries * 1024, f.linear * 1024))
    assert (default_jumps(steeper) == default_jumps(WEDGE) * 1024).all()
