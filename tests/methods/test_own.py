"""A user's generator: what it gets, what is read from it, and how its faults are told."""

import functools
import inspect
import itertools
import math
import signal
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq

from fwtheory import Claim, InputError, check, load_problem, replay
from fwtheory.exact.arrays import floats
from fwtheory.methods import watchdog
from fwtheory.methods.registry import find_method, method_name, tuning_for
from fwtheory.runtime.errors import Undecided
from fwtheory.symbols import eta, norm, quantity, step, vector

PROBLEM = {
    "set": {"vertices": [[0, 0], [2, 0], [0, 1]]},
    "objective": {"Q": [[2, 0], [0, 1]], "c": [-1, "-1/3"]},
    "start": [2, 0],
}


def run(method, rule=None, steps=6, in_floats=False):
    problem = load_problem(PROBLEM)
    start, beta = (floats(problem.start), 2.0) if in_floats else (problem.start, fmpq(2))
    found = find_method(method_name(method))
    iterates = found.run(problem.objective, problem.feasible_set, start, tuning_for(rule, beta))
    return list(itertools.islice(iterates, steps + 1))


def plain(start, grad, lmo, eta, damping=1):
    x = start
    for t in itertools.count(1):
        yield x
        x = x + damping * eta(t) * (lmo(grad(x)) - x)


def in_place(x0, gradient, lmo):
    for t in itertools.count(1):
        yield x0
        vertex = lmo(gradient(x0))
        vertex -= x0
        x0 += Fraction(2, t + 1) * vertex if x0.dtype == object else 2 / (t + 1) * vertex


def with_fractions(start, grad, lmo):
    x = start
    for t in itertools.count(1):
        yield x
        x = (1 - Fraction(2, t + 1)) * x + lmo(grad(x)) * Fraction(2, t + 1)


def by_rule(start, grad, lmo, eta, step_size):
    x = start
    for t in itertools.count(1):
        yield x
        direction = lmo(grad(x)) - x
        x = x + step_size(x, grad(x), direction, eta(t)) * direction


def own_short_step(start, grad, lmo, beta):
    x = start
    while True:
        yield x
        direction = lmo(grad(x)) - x
        x = x + min(1, -grad(x) @ direction / (beta * np.sum(direction**2))) * direction


@pytest.mark.parametrize("in_floats", [False, True])
@pytest.mark.parametrize(
    ("method", "rule"),
    [
        (plain, "1/t"),
        (in_place, "open-loop"),
        (with_fractions, "open-loop"),
        (by_rule, "line-search"),
        (own_short_step, "short"),
    ],
)
def test_frank_wolfe_in_a_users_words_is_frank_wolfe(method, rule, in_floats):
    theirs, ours = run(method, rule, in_floats=in_floats), run("fw", rule, in_floats=in_floats)
    same = pytest.approx if in_floats else lambda value: value
    for their, our in zip(theirs[1:], ours[1:], strict=True):
        assert their.x.dtype == our.x.dtype
        assert [*their.x, *their.vertex, their.step] == same([*our.x, *our.vertex, our.step])


def test_growing_digits_end_the_run_as_open():
    with pytest.raises(Undecided, match="too many digits"):
        run(own_short_step, steps=100)


def raises(start):
    yield start
    yield [][0]  # here


def returns(start):  # here
    return [start]


def yields_nothing(start):  # here
    yield from ()


def forgets_to_yield(start, grad):
    yield start
    while True:
        grad(start)  # here


def spins(start):
    yield start
    any(False for _ in itertools.count())  # here


def overshoots(start, grad, lmo):
    yield start
    yield start + 2 * (lmo(grad(start)) - start)  # here


def divides(start, grad, lmo):
    yield start
    x = start + 2 / 3 * (lmo(grad(start)) - start)  # here
    yield x


def takes_a_root(start, grad):
    yield start
    yield start / np.linalg.norm(grad(start))  # here


def converts(start, f):
    yield start
    math.sqrt(f(start))  # here


def yields_floats(start):
    yield start
    yield np.zeros(2)  # here


def skips_the_start(start, grad, lmo):
    yield lmo(grad(start))  # here


def omits_x(start):
    yield {"y": start}  # here


def yields_a_number(start, f):
    yield f(start)  # here


def counts_from_zero(start, eta):
    yield start
    eta(0)  # here


def asks_for_more(start, hessian):  # here
    yield start


@pytest.mark.parametrize(
    ("method", "cause"),
    [
        (raises, "raised IndexError"),
        (returns, "never yields"),
        (yields_nothing, "never yields"),
        (forgets_to_yield, "never yields"),
        (spins, "never yields"),
        (overshoots, "leaves the set"),
        (divides, "the float 0.66"),
        (takes_a_root, "a root"),
        (converts, "a conversion to float"),
        (yields_floats, "the float 0.0"),
        (skips_the_start, "the start first"),
        (omits_x, "without the iterate"),
        (yields_a_number, "not a vector"),
        (counts_from_zero, r"eta\(0\)"),
        (asks_for_more, "takes hessian"),
    ],
)
def test_a_fault_is_told_with_the_users_line(method, cause, monkeypatch):
    monkeypatch.setattr(watchdog, "PATIENCE_SECONDS", 0.2)
    lines, first = inspect.getsourcelines(method)
    line = first + next(index for index, text in enumerate(lines) if "# here" in text)
    with pytest.raises(
        InputError, match=rf"^test_own.py, line {line}: the method {method.__name__} .*{cause}"
    ):
        run(method)
    assert signal.getsignal(signal.SIGVTALRM) == signal.SIG_DFL


def test_leaving_the_set_is_seen_in_floats_too():
    with pytest.raises(InputError, match="leaves the set"):
        run(overshoots, in_floats=True)


def test_check_runs_a_method_about_which_nothing_is_claimed():
    with pytest.raises(InputError, match="raised IndexError"):
        check(PROBLEM, method=raises)


def test_a_rule_that_the_method_would_ignore_is_refused():
    for method, rule in (plain, "short"), (with_fractions, "1/t"):
        with pytest.raises(InputError, match="has no rule"):
            check(PROBLEM, method=method, rule=rule, conjecture="h >= 0")


def test_two_functions_of_one_name_stay_apart():
    damped = functools.partial(plain, damping=Fraction(1, 2))
    claims = [
        Claim(id="full", methods={each: ["open-loop"]}, statement=step >= eta) for each in (plain, damped)
    ]
    results = [check(PROBLEM, claim, steps=3)[0] for claim in claims]
    assert [result.verdict for result in results] == ["holds", "violated"]
    assert replay(results[1].witness, claim=claims[1])[0].verdict == "violated"


def labelled(start):
    yield start
    for t in itertools.count(1):
        yield {"x": start, "delta": t, "d": t * start, "label": "stays"}


def test_a_variable_is_read_at_the_step_that_made_it_even_under_a_standard_name():
    methods, delta, d = {labelled: ["open-loop"]}, quantity("delta"), vector("d")
    for statement in delta <= 2, norm(d) <= 4:
        (result,) = check(PROBLEM, Claim(id="small", methods=methods, statement=statement), steps=5)
        assert result.witness["violation"]["step"] == 3


def test_a_variable_of_the_wrong_kind_is_refused_and_a_missing_one_is_no_pass():
    methods = {labelled: ["open-loop"]}
    with pytest.raises(InputError, match="as a vector"):
        Claim(id="wrong", methods=methods, statement=quantity("d") <= 1)
    (result,) = check(PROBLEM, Claim(id="missing", methods=methods, statement=quantity("typo") <= 1))
    assert result.verdict == "not-applicable"
