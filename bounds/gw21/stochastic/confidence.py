"""Confidence bounds on the mean of a bounded variable, valid for every sample size."""

from flint import fmpq

from fwtheory.exact.arrays import ZERO, rational
from fwtheory.exact.real import Number, between
from fwtheory.exact.short import round_down, round_up, sqrt_above

# Each end is wrong with chance at most e⁻⁶⁴ < 2·10⁻²⁸.
_LOG_ODDS = 64
# With this many runs for each time that a bound goes into the range, a mean below 0.4 of it is decided.
_RUNS_PER_RATIO = 400
_BITS = 20


def confidence_interval(mean: float, runs: int, largest: fmpq) -> Number:
    """For independent values in [0, largest].

    A sample mean p strays from the true q with chance at most exp(−runs · KL(p‖q)) (Hoeffding 1963,
    Theorem 1), and KL(p‖q) ≥ (p − q)²/(2 max(p, q)). Solving for q gives the two ends.
    """
    seen, reach = max(rational(mean), ZERO), largest * _LOG_ODDS / runs
    lower = seen - sqrt_above(2 * seen * reach)
    upper = seen + reach + sqrt_above(reach**2 + 2 * seen * reach)
    return between(round_down(max(lower, ZERO), _BITS), round_up(upper, _BITS))


def runs_to_decide(bound: fmpq, largest: fmpq) -> int:
    return max(int((_RUNS_PER_RATIO * largest / bound).ceil()), _RUNS_PER_RATIO)
