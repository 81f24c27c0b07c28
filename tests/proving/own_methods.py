"""Methods as users might write them."""

import itertools
from fractions import Fraction

import numpy as np


def heavy_ball(start, grad, lmo, eta):
    x, g = start, grad(start)
    yield x
    for t in itertools.count(1):
        g = (1 - eta(t)) * g + eta(t) * grad(x)
        x = x + eta(t) * (lmo(g) - x)
        yield {"x": x, "g": g}


def in_place(start, grad, lmo, eta):
    x = start
    yield x
    for t in itertools.count(1):
        way = lmo(2 * grad(x))
        way -= x
        x += min(1, eta(t)) * way
        yield x


def own_steps(x_1, gradient, lmo, shift=1):
    x = x_1
    yield x
    for t in itertools.count(1):
        step = Fraction(2, t + shift)
        x = (1 - step) * x + lmo(gradient(x)) * step
        yield x


def gradient_carried_over(start, grad, lmo, eta):
    x, g = start, grad(start)
    yield x
    for t in itertools.count(1):
        x = x + eta(t) * (lmo(g) - x)
        g = grad(x)
        yield x


def own_nep(start, grad, nep, beta, eta):
    x = start
    yield x
    for t in itertools.count(1):
        x = x + eta(t) * (nep(x - grad(x) / (beta * eta(t))) - x)
        yield x


def look_ahead(start, grad, lmo, eta):
    """It asks for gradients at points that are no iterates, and the oracle twice a step."""
    x = start
    yield x
    for t in itertools.count(1):
        halfway = x + eta(t) / 2 * (lmo(grad(x)) - x)
        x = x + eta(t) * (lmo(grad(halfway)) - x)
        yield x


def primal_averaging(start, grad, lmo, eta):
    from itertools import count

    x = v = start
    total = np.zeros_like(start)
    yield x
    for t in count(1):
        total += t * grad((1 - eta(t)) * x + eta(t) * v)
        v = lmo(total)
        x = (1 - eta(t)) * x + eta(t) * v
        yield x


def logging(start, f, grad, lmo, eta, step_size):
    x = start
    yield x
    for t in itertools.count(1):
        g, before = grad(x), f(x)
        way = lmo(g) - x
        x = x + step_size(x, g, way, eta(t)) * way
        yield {"x": x, "promised": -np.dot(g, way), "gain": before - f(x), "value": before, "w": eta(t)}
