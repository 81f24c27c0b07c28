"""Methods as users would write them, correct codes of each, and faulty twins."""

import itertools

import numpy as np


def heavy_ball(start, grad, lmo, eta):
    x, g = start, grad(start)
    yield x
    for t in itertools.count(1):
        g = (1 - eta(t)) * g + eta(t) * grad(x)
        x = x + eta(t) * (lmo(g) - x)
        yield {"x": x, "g": g}


def extra_step(start, grad, lmo, eta):
    """Two oracle calls a step. The iterates never show the first answer."""
    x, g = start, 0 * start
    yield x
    for t in itertools.count(1):
        guess = (1 - eta(t)) * g + eta(t) * grad(x)
        x = x + eta(t) * (lmo(guess) - x)
        ahead = x + eta(t) * (lmo(grad(x)) - x)
        g = (1 - eta(t)) * g + eta(t) * grad(ahead)
        yield x


def look_ahead(start, grad, lmo, eta):
    """The first of two answers only chooses where the gradient is taken."""
    x = start
    yield x
    for t in itertools.count(1):
        ahead = x + eta(t) * (lmo(grad(x)) - x)
        x = x + eta(t) * (lmo(grad(ahead)) - x)
        yield x


def nearest_with_momentum(start, grad, nep, beta, eta):
    x, g = start, grad(start)
    yield x
    for t in itertools.count(1):
        g = (g + grad(x)) / 2
        x = x + eta(t) * (nep(x - g / (beta * eta(t))) - x)
        yield x


def dual_averaging(start, grad, lmo):
    """No step rule, and a direction that grows without bound."""
    x, total = start, 0 * start
    yield x
    for t in itertools.count(1):
        total = total + t * grad(x)
        x = ((t - 1) * x + 2 * lmo(total)) / (t + 1)
        yield x


def half_short(start, grad, lmo, beta):
    x = start
    while True:
        yield x
        g = grad(x)
        d = lmo(g) - x
        if g @ d < 0:
            x = x + min(1, -(g @ d) / (2 * beta * (d @ d))) * d


def monotone(start, f, grad, lmo, eta):
    """It keeps a step only if that does not raise f."""
    x = start
    yield x
    for t in itertools.count(1):
        y = x + eta(t) * (lmo(grad(x)) - x)
        if f(y) <= f(x):
            x = y
        yield x


def halving(start, f, grad, lmo):
    """A branch on f sets a hidden step size."""
    x, halvings = start, 0
    while True:
        yield x
        y = x + (lmo(grad(x)) - x) / 2**halvings
        if f(y) < f(x):
            x = y
        else:
            halvings = min(halvings + 1, 60)


def restarted(start, grad, lmo, eta):
    """It forgets its momentum where that points uphill."""
    x, g = start, grad(start)
    yield x
    for t in itertools.count(1):
        fresh = grad(x)
        g = (3 * g + fresh) / 4
        v = lmo(g)
        if fresh @ (v - x) > 0:
            g, v = fresh, lmo(fresh)
        x = x + eta(t) * (v - x)
        yield x


def pairwise(start, grad, lmo, beta):
    """It keeps weights, and chooses among its own vertices by comparing scores."""
    x, weights = start, {tuple(start): 1}
    while True:
        yield x
        g = grad(x)
        v, a = lmo(g), np.array(max(weights, key=lambda atom: g @ np.array(atom)))
        d, most = v - a, weights[tuple(a)]
        if g @ d < 0:
            step = min(most, -(g @ d) / (beta * (d @ d)))
            weights[tuple(v)] = weights.get(tuple(v), 0) + step
            weights[tuple(a)] -= step
            if step == most:
                del weights[tuple(a)]
            x = x + step * d


def searched(start, grad, lmo, eta, step_size):
    """Momentum, with the step of any rule."""
    x, g = start, grad(start)
    yield x
    for t in itertools.count(1):
        g = (g + grad(x)) / 2
        d = lmo(g) - x
        x = x + step_size(x, grad(x), d, eta(t)) * d
        yield x


METHODS = (
    heavy_ball,
    extra_step,
    look_ahead,
    nearest_with_momentum,
    dual_averaging,
    half_short,
    monotone,
    halving,
    restarted,
    pairwise,
)


def code_of(method, ties="first", **changes):
    """A code that runs the method in the task's precision, with its own oracles.

    Each of `changes` takes one of the method's inputs, and returns a faulty one.
    """

    def code(task):
        real, random = np.dtype(task.dtype).type, np.random.default_rng(0)

        def least(scores):
            tied = np.flatnonzero(scores == scores.min())
            index = {"first": tied[0], "last": tied[-1], "random": random.choice(tied)}[ties]
            return task.vertices[index].astype(real)

        inputs = {
            "start": task.start.astype(real),
            "f": lambda x: real(task.f(x)),
            "grad": task.grad,
            "lmo": lambda g: least(task.vertices @ g),
            "nep": lambda point: least(((task.vertices - point) ** 2).sum(axis=1)),
            "beta": real(task.beta),
            "eta": lambda t: real(2 / (t + 1)),
        }
        if task.vertices is None:
            inputs |= {"lmo": task.lmo, "nep": task.nep}
        inputs |= {name: change(inputs[name]) for name, change in changes.items()}
        names = method.__code__.co_varnames[: method.__code__.co_argcount]
        for item in itertools.islice(method(*(inputs[name] for name in names)), task.steps + 1):
            yield (item["x"] if isinstance(item, dict) else item).astype(real)

    return code


def _stale(grad):
    earlier = []

    def late(x):
        earlier.append(grad(x))
        return earlier[max(len(earlier) - 2, 0)]

    return late


def _now_and_then_biased(lmo):
    calls = itertools.count(1)
    return lambda g: lmo(g if next(calls) % 50 else np.roll(g, 1))


# Each is a name, the reference, and a code that does not follow it.
TWINS = [
    ("no momentum", heavy_ball, code_of(look_ahead)),
    ("schedule starts late", heavy_ball, code_of(heavy_ball, eta=lambda eta: lambda t: eta(t + 1))),
    ("stale gradient", heavy_ball, code_of(heavy_ball, grad=_stale)),
    ("one answer in 50 is wrong", heavy_ball, code_of(heavy_ball, lmo=_now_and_then_biased)),
    ("second call is left out", extra_step, code_of(heavy_ball)),
    ("hidden answer is wrong", look_ahead, code_of(look_ahead, lmo=_now_and_then_biased)),
    ("beta doubled", nearest_with_momentum, code_of(nearest_with_momentum, beta=lambda beta: 2 * beta)),
    ("stale sum", dual_averaging, code_of(dual_averaging, grad=_stale)),
    ("step 1 percent short", half_short, code_of(half_short, beta=lambda beta: 1.01 * beta)),
    ("test of f is lost", monotone, code_of(monotone, f=lambda f: lambda x: 0)),
    ("test of f has a slack", monotone, code_of(monotone, f=lambda f: lambda x: round(f(x), 6))),
    ("test of f is reversed", halving, code_of(halving, f=lambda f: lambda x: -f(x))),
    ("never restarts", restarted, code_of(heavy_ball)),
    ("pairwise step 1 percent long", pairwise, code_of(pairwise, beta=lambda beta: 0.99 * beta)),
]
