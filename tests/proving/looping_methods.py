"""Methods whose loops a proof for every t must read. Each `late_…` is plain Frank-Wolfe for 299 steps."""

import itertools
from fractions import Fraction


def weighted_momentum(start, grad, lmo):
    x = v = start
    g, k, total = 0 * grad(x), 0, 0
    while True:
        yield x
        k += 1
        total += k
        step = Fraction(k, total)
        g = g + k * grad((1 - step) * x + step * v)
        v = lmo(g)
        x = (1 - step) * x + step * v


def _share(t):
    return Fraction(2, t + 1)


def with_a_helper(start, grad, lmo):
    x = start
    for t in itertools.count(1):
        yield x
        x = x + (1 if t < 3 else _share(t)) * (lmo(grad(x)) - x)


def late_branch(start, grad, lmo, eta):
    x = start
    for t in itertools.count(1):
        yield x
        x = x + (eta(t) if t < 300 else 1) * (lmo(grad(x)) - x)


def late_single_step(start, grad, lmo, eta):
    x = start
    for t in itertools.count(1):
        yield x
        x = x + (1 if (t - 300) ** 2 == 0 else eta(t)) * (lmo(grad(x)) - x)


def late_restart(start, grad, lmo, eta):
    x = start
    for t in itertools.count(0):
        yield x
        x = x + eta(t % 300 + 1) * (lmo(grad(x)) - x)


def late_counter(start, grad, lmo, eta):
    x, since = start, 0
    while True:
        yield x
        since = since + 1 if since < 300 else 1
        x = x + eta(since) * (lmo(grad(x)) - x)


def late_second_loop(start, grad, lmo, eta):
    x = start
    for t in range(1, 300):
        yield x
        x = x + eta(t) * (lmo(grad(x)) - x)
    while True:
        yield x
        x = lmo(grad(x))


def late_iterator(start, grad, lmo, eta):
    x, steps = start, itertools.chain(range(1, 300), itertools.repeat(1))
    while True:
        yield x
        x = x + eta(next(steps)) * (lmo(grad(x)) - x)


def late_list(start, grad, lmo, eta):
    x, seen = start, []
    for t in itertools.count(1):
        yield x
        seen.append(1)
        x = x + (eta(t) if len(seen) < 300 else 1) * (lmo(grad(x)) - x)


def late_closure(start, grad, lmo, eta):
    x, calls = start, 0

    def step():
        nonlocal calls
        calls += 1
        return eta(calls) if calls < 300 else 1

    while True:
        yield x
        x = x + step() * (lmo(grad(x)) - x)


def late_default(start, grad, lmo, eta):
    def is_late(seen=[]):  # noqa: B006
        seen.append(1)
        return len(seen) >= 300

    x = start
    for t in itertools.count(1):
        yield x
        x = x + (1 if is_late() else eta(t)) * (lmo(grad(x)) - x)


def late_rounding(start, grad, lmo, eta):
    x = start
    for t in itertools.count(1):
        yield x
        x = x + (eta(t) if 1 + 24 / t**7 > 1 else 1) * (lmo(grad(x)) - x)


def late_flag(start, grad, lmo, eta):
    x, is_late = start, False
    for t in itertools.count(1):
        yield x
        x = x + (1 if is_late else eta(t)) * (lmo(grad(x)) - x)
        is_late = eta(t) < Fraction(1, 150)


def late_shrinking(start, grad, lmo, eta):
    x, left = start, Fraction(1)
    for t in itertools.count(1):
        yield x
        left *= Fraction(99, 100)
        x = x + (eta(t) if left > Fraction(1, 21) else 1) * (lmo(grad(x)) - x)
