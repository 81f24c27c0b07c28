"""A user's generator under `prove`: what is proved of it, and what must never be."""

import contextlib
import functools
import itertools
import json
import math
import random
import time
from collections import deque
from fractions import Fraction

import numpy as np
import pytest

from fwtheory import Claim, InputError, prove, replay, symbols
from fwtheory.claims.conjecture import conjecture_claim
from fwtheory.methods.registry import method_name
from fwtheory.proving.checker.coverage import subjects_of
from fwtheory.proving.model import Plan
from fwtheory.proving.worst_runs import worst_of
from fwtheory.symbols import D_K, beta, dot, eta, gap, grad, h, norm, quantity, v, vector, x, x_star
from tests.proving.own_methods import (
    gradient_carried_over,
    heavy_ball,
    in_place,
    logging,
    look_ahead,
    own_nep,
    own_steps,
    primal_averaging,
)

RATE = {"conjecture": "h <= 2*beta*D_K**2/(t+1)", "assume": "t >= 2", "steps": 3}


def worst_error(method, step):
    [subject] = subjects_of(conjecture_claim("h <= beta*D_K**2", [], method_name(method)))
    return worst_of(subject, subject.goals(step)[0], Plan()).ratio


@pytest.mark.parametrize(("step", "worst"), [(2, 0.5), (3, 0.30373), (4, 0.22035), (6, 0.14242)])
def test_the_worst_error_of_heavy_ball(step, worst):
    assert worst_error(heavy_ball, step) == pytest.approx(worst, abs=1e-5)


@pytest.mark.parametrize("method", [in_place, own_steps, gradient_carried_over, functools.partial(own_steps)])
def test_any_way_to_write_frank_wolfe_has_its_worst_case(method):
    assert worst_error(method, 4) == pytest.approx(0.22785, abs=1e-5)
    assert prove(method=method, **RATE).evidence == "proof"


def test_the_nep_oracle_by_its_plain_name():
    result = prove(
        method=own_nep, conjecture="h_next <= (1-eta)*h + beta*eta**2*(dist**2 + D_star**2)/2", steps=3
    )
    assert result.evidence == "proof"
    assert (
        prove(method=own_nep, conjecture="h <= beta*D_K**2/5", assume="t == 3", steps=3).verdict == "violated"
    )


@pytest.mark.parametrize("method", [heavy_ball, gradient_carried_over, look_ahead, primal_averaging])
def test_a_proof_and_a_counterexample_enclose_the_worst_case(method):
    worst = Fraction(worst_error(method, 3)).limit_denominator(10**5)

    def decided(share):
        statement = f"h <= {share * worst}*beta*D_K**2"
        result = prove(method=method, conjecture=statement, assume="t == 3", steps=3)
        saved = json.loads(json.dumps(result.certificate or result.witness))
        assert replay(saved, method=method)[0].verdict == result.verdict
        return result.verdict

    assert (decided(Fraction(101, 100)), decided(Fraction(97, 100))) == ("holds", "violated")


def test_a_certificate_proves_nothing_of_another_method():
    certificate = prove(
        method=heavy_ball, conjecture="h <= 0.305*beta*D_K**2", assume="t == 3", steps=3
    ).certificate
    other = functools.partial(in_place)
    other.__name__ = "heavy_ball"
    assert replay(certificate, method=other)[0].verdict == "undecided"


g = vector("g", "the mean of the gradients")
promised, gain, value = (quantity(name, name) for name in ("promised", "gain", "value"))
w = quantity("w", "the weight")


@pytest.mark.parametrize(
    ("method", "rule", "statement", "verdict"),
    [
        (heavy_ball, "open-loop", dot(g, v - x_star) <= 0, "holds"),
        (heavy_ball, "open-loop", dot(g, v - x_star) >= 0, "violated"),
        (heavy_ball, "open-loop", dot(grad, v - x_star) <= 0, "violated"),
        (heavy_ball, "open-loop", dot(g - grad, v - x) <= beta * D_K**2, "holds"),
        (heavy_ball, "open-loop", norm(v - x) <= D_K, "holds"),
        (heavy_ball, "open-loop", dot(g, x - v) + h >= 0, "holds"),
        (heavy_ball, "open-loop", dot(g, v - x) + h >= 0, "violated"),
        (logging, "open-loop", h <= promised, "holds"),
        (logging, "open-loop", gain >= 0, "violated"),
        (logging, "open-loop", gain >= w * gap - beta * eta**2 * D_K**2, "holds"),
        (logging, "line-search", gain >= 0, "holds"),
    ],
)
def test_a_claim_may_name_the_variables_of_its_method(method, rule, statement, verdict):
    claim = Claim(id="own", statement=statement, methods={method: [rule]})
    result = prove(claim, steps=2)
    assert result.verdict == verdict
    assert replay(result.witness or result.certificate, claim=claim)[0].verdict == verdict


@pytest.mark.parametrize(
    ("method", "statement", "why"),
    [
        (heavy_ball, norm(g - grad) <= beta * D_K, "two gradients"),
        (heavy_ball, dot(g, x) <= beta * D_K**2, "origin"),
        (heavy_ball, dot(g, v - x) ** 2 <= h**2, "sign is not known"),
        (heavy_ball, dot(g + x - v, v - x) <= 0, "scale alike"),
        (heavy_ball, h / dot(g, v - x) <= 1, "sign of the divisor"),
        (logging, value >= 0, "constant is added to f"),
    ],
)
def test_what_the_model_lacks_of_them_is_named(method, statement, why):
    result = prove(
        Claim(id="own", statement=statement, methods={method: ["open-loop"]}, when=symbols.t >= 2), steps=2
    )
    assert (result.verdict, result.certificate) == ("undecided", None)
    assert why in result.message


CALLS = []
COUNTER = itertools.count()
SOURCE = """\
def method(start, f, grad, lmo, nep, beta, eta):
    x = start
    yield x
    for t in itertools.count(1):
        g, step = grad(x), eta(t)
        v = lmo(g)
        {line}
        x = x + step * (v - x)
        yield x
"""


def with_line(line):
    """Frank-Wolfe, with one more line as its seventh."""
    modules = {
        "np": np,
        "contextlib": contextlib,
        "math": math,
        "random": random,
        "time": time,
        "deque": deque,
    }
    names = {**globals(), **modules, "RUNS": 0}
    exec(compile(SOURCE.format(line=line), "mine.py", "exec"), names)
    return names["method"]


@pytest.mark.parametrize(
    ("line", "why"),
    [
        ("step = step if f(v) < f(x) else step / 2", "branches on its data"),
        ("step = min(step, g @ (x - v))", "branches on its data"),
        ("step = step if beta > 1 else step / 2", "branches on its data"),
        ("step = step if (v == x).all() else step", "branches on its data"),
        ("step = step if t < 3 or f(x) > 0 else 0", "branches on its data"),
        ("step = step if x[0] else step", "coordinates"),
        ("step = step if str(v) else step", "text"),
        ("step = step if np.array_equal(v, x) else step", "numpy.array_equal"),
        ("step = step / (1 + (v - x) @ (v - x))", "factor from its data"),
        ("step = step if isinstance(x, np.ndarray) else step", "isinstance"),
        ("step = step if hasattr(x, '__array_interface__') else step", "hasattr"),
        ("step = step if x is start else step", "`is`"),
        ("with contextlib.suppress(Exception): bool(f(x))", "branches on its data"),
        ("step = step if random.random() < 2 else 0", "random.random"),
        ("step = step if np.random.rand() < 2 else 0", "np.random.rand"),
        ("step = step if time.time() else 0", "time.time"),
        ("from random import random", "imports random"),
        ("CALLS.append(t)", "state between runs"),
        ("next(COUNTER)", "COUNTER"),
        ("global RUNS; RUNS += 1", "state between runs"),
        ("method.runs = t", "state between runs"),
        ("v = lmo(g + x - start) if t > 1 else v", "scale alike"),
        ("v = lmo(g + beta * x)", "origin"),
        ("v = lmo(grad(x - g / beta))", "outside the set"),
        ("v = lmo(grad(2 * v - x))", "outside the set"),
        ("step = step * 0.5 if t > 2 else step", "float"),
    ],
)
def test_what_symbols_cannot_follow_is_never_proved(line, why):
    assert prove(method=with_line("pass"), conjecture="h <= gap", steps=1).evidence == "proof"
    result = prove(method=with_line(line), conjecture="h <= gap", steps=4)
    assert (result.verdict, result.evidence == "proof") == ("undecided", False)
    assert "mine.py, line 7" in result.message and why in result.message


def test_state_in_a_closure_or_a_default_is_seen():
    runs = 0

    def counting(start, grad, lmo, eta):
        nonlocal runs
        runs += 1
        yield from in_place(start, grad, lmo, eta)

    def remembering(start, grad, lmo, eta, seen=[]):  # noqa: B006
        seen.append(1)
        yield from in_place(start, grad, lmo, eta)

    def calling(start, grad, lmo, eta):
        yield from remembering(start, grad, lmo, eta)

    for method in (counting, remembering, calling):
        result = prove(method=method, **RATE)
        assert (result.verdict, result.certificate) == ("undecided", None)
        assert "state between runs" in result.message


@pytest.mark.parametrize("line", ["step = 2 / (t + 1)", "step = math.sqrt(step)", "raise ValueError('no')"])
def test_a_method_that_fails_on_numbers_too_is_bad_input(line):
    with pytest.raises(InputError, match=r"mine\.py, line [78]"):
        prove(method=with_line(line), **RATE)


def test_the_commands_take_it_from_a_file(cli, tmp_path):
    file, folder = tmp_path / "mine.py", tmp_path / "proved"
    file.write_text("import itertools\n" + SOURCE.format(line="pass"))
    stated = ["--method", f"{file}:method", "--conjecture", "h <= gap", "--steps", 2]
    assert cli("prove", *stated, "--out", folder).status == 0
    certificate = folder / "certificates" / "conjecture.json"
    assert cli("replay", certificate, "--method", f"{file}:method").status == 0
    assert cli("replay", certificate, "--load", file).status == 0

    branching = tmp_path / "branching.py"
    branching.write_text("import itertools\n" + SOURCE.format(line="step = step if f(v) < f(x) else 0"))
    finished = cli("prove", "--method", f"{branching}:method", *stated[2:])
    assert finished.status == 3
    assert "branching.py, line 8: the method branches on its data" in " ".join(finished.out.split())
    assert cli("replay", certificate, "--method", f"{branching}:method").status == 3
