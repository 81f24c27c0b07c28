"""Each view of an iterate encloses what the exact one gives."""

import itertools

import numpy as np
import pytest
import sympy

import fwtheory
from fwtheory import Claim
from fwtheory.claims.case import Case
from fwtheory.claims.frames import Run
from fwtheory.claims.views.enclosed import EnclosedView
from fwtheory.conformance.guarantees import TraceRun
from fwtheory.exact.arrays import exact, floats, norm_sq, rational
from fwtheory.exact.real import enclose
from fwtheory.methods.ball_runs import Enclosed
from fwtheory.symbols import eta, gap, h, quantity
from fwtheory.traces.trace import Trace

CLAIM = Claim(id="a", statement=h <= gap, methods={"fw": ["open-loop"]})


def square(scale=1):
    objective = {"diagonal": [scale, 2 * scale], "c": [-0.3 * scale, -0.5 * scale]}
    return {"set": {"family": "hypercube", "dim": 2}, "objective": objective, "start": [1, 1]}


def rounded_view(run, t):
    points = np.array([floats(run.iterate(k).x) for k in range(1, t + 1)])
    trace = Trace(problem=run.problem, method="fw", rule="open-loop", points=points)
    return TraceRun(CLAIM, trace).view_at(t)


def enclosed_view(run, t):
    ball = Enclosed(exact(floats(run.iterate(t).x)))
    ball.radius = rational(1e-15)
    return EnclosedView(run, t, ball)


@pytest.mark.parametrize("view_of", [rounded_view, enclosed_view])
def test_a_view_encloses_the_exact_measurements_narrowly(view_of):
    run = Run(CLAIM, Case(fwtheory.load_problem(square())))
    truth, view = run.view_at(5), view_of(run, 5)
    for name in ("value", "error", "gap", "dist_sq"):
        lo, hi = enclose(getattr(view, name)())
        assert lo < getattr(truth, name)() < hi < lo + rational(1e-9), name
    for name in ("x", "grad", "x_star"):
        centre, radius = getattr(view, name)()
        assert norm_sq(centre - getattr(truth, name)()) <= radius**2 < rational(1e-18), name


def telling_its_step(start, grad, lmo, eta):
    x = start
    yield x
    for t in itertools.count(1):
        x = x + eta(t) * (lmo(grad(x)) - x)
        yield {"x": x, "share": eta(t)}


@pytest.mark.parametrize("scale", [1, 10**12])
def test_the_scale_of_f_changes_no_verdict_on_a_variable_of_the_method(scale):
    share, trace = quantity("share"), np.array([[1, 1], [0, 0], [2 / 3, 2 / 3], [1 / 3, 1 / 3]])
    for statement, verdict in ((sympy.Eq(share, eta), "holds"), (1000 * share <= 999 * eta, "violated")):
        claim = Claim(id="a", statement=statement, methods={telling_its_step: ["open-loop"]})
        assert fwtheory.check(square(scale), claim, trace=trace)[0].verdict == verdict
