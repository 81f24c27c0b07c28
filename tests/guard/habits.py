"""Solvers with a threshold, an estimate or a target of their own. Each is correct with its defaults."""

import numpy as np
from guard.styles import exact_step


def lazy_with_weights(method, grad, lmo, Q, start, steps, *, factor=2, lowers=True):
    """Asks the oracle only where no vertex in use gains its estimate of the gap over `factor`."""
    x, weights = start * 1.0, {tuple(start): 1.0}
    estimate = grad(x) @ (x - lmo(grad(x)))
    yield x
    for _ in range(steps):
        g = grad(x)
        worst, best = max(weights, key=g.dot), min(weights, key=g.dot)
        # None stands for x itself, as the end of a move that spreads over all the weights.
        source, sink = worst, best
        if method == "away-fw":
            source, sink = (None, best) if g @ (x - best) >= g @ (worst - x) else (worst, None)
        if not -g @ _between(x, source, sink) >= estimate / factor > 0 or len(weights) == 1:
            source, sink = worst if method == "pairwise-fw" else None, tuple(lmo(g))
            if (gap := g @ (x - sink)) < estimate / factor:
                estimate = min(gap, estimate / 2) if lowers else estimate
                yield x
                continue
        cap = weights.get(source, 1.0)
        if sink is None:
            cap /= max(1 - cap, 1e-16)
        step = exact_step(g, d := _between(x, source, sink), Q, cap)
        scale = 1 + step * ((sink is None) - (source is None))
        weights = {atom: scale * weight for atom, weight in weights.items()}
        if source:
            weights[source] = 0 if step == cap else weights[source] - step
        if sink:
            weights[sink] = weights.get(sink, 0) + step
        weights = {atom: weight for atom, weight in weights.items() if weight > 0}
        x = x + step * d
        yield x


def _between(x, source, sink):
    return np.subtract(sink or x, source or x)


def from_a_constant(Q, grad, lmo, start, steps, *, decay=0.9, floor=0.0, reset=None, share=1.0):
    """Backtracks on the curvature, from an estimate that knows nothing of the problem."""
    x, smoothness = start * 1.0, 0.01
    yield x
    for t in range(1, steps + 1):
        d = lmo(grad(x)) - x
        if (fall := -grad(x) @ d) > 0:
            smoothness = 0.01 if reset and t % reset == 0 else max(decay * smoothness, floor)
            while smoothness * (d @ d) < d @ Q @ d:
                smoothness *= 2
            x = x + share * min(fall / (smoothness * (d @ d)), 1) * d
        yield x


def by_values(along, slope, length_sq, memory, *, decay=0.9):
    smoothness, now = decay * memory.get("L", 100.0), along(0)
    for _ in range(100):
        step = min(-slope / (smoothness * length_sq), 1)
        if along(step) <= now + step * slope + step**2 * smoothness * length_sq / 2:
            memory["L"] = smoothness
            return step
        smoothness *= 2
    return 0.0


def halving(along, slope, length_sq, memory, *, slope_share=1e-4, strict=False):
    now = along(0)
    for step in 0.5 ** np.arange(60):
        wanted = now + slope_share * step * slope
        if along(step) < wanted or (not strict and along(step) == wanted):
            return step
    return 0.0


def twice_the_best(grad, lmo, Q, start, steps):
    x = start * 1.0
    yield x
    for _ in range(steps):
        d = lmo(grad(x)) - x
        x = x + exact_step(2 * grad(x), d, Q) * d
        yield x


def conjugate(task, *, clip=0.99999, stale=False, share=1.0, keeps_vertex=False, short=False):
    """Begins anew after a full step, after none, and where the mixture leads uphill."""
    x, last, weight = task.start.astype(task.dtype), None, 0.0
    yield x
    for _ in range(task.steps):
        g = task.Q @ x + task.c
        aim = vertex = task.lmo(g).astype(task.dtype)
        if last is not None:
            bent = task.Q @ (last - x)
            below = float(bent @ (vertex - last))
            wanted = share * float(bent @ (vertex - x)) / below if below else 0.0
            if not stale or 0 <= wanted <= clip:
                weight = min(max(wanted, 0.0), clip)
            aim = vertex + weight * (last - vertex)
            aim = aim if g @ (aim - x) < 0 else vertex
        step = exact_step(g, aim - x, task.beta * np.eye(len(x)) if short else task.Q)
        x = x + float(step) * (aim - x)
        last = (vertex if keeps_vertex else aim) if 0 < step < 1 else None
        yield x


def resting_blocks(vertices, Q, grad, lmo, start, steps, *, tol=1e-7, shares=True):
    """Sweeps over the simplices of a product, and skips one whose gap is below its share of `tol`."""
    excludes = (vertices.T @ vertices == 0) | np.eye(len(start), dtype=bool)
    x, blocks = start * 1.0, np.unique(excludes, axis=0)
    yield x
    for _ in range(steps):
        if grad(x) @ (x - lmo(grad(x))) < tol:
            return
        for block in blocks:
            d = block * (lmo(grad(x)) - x)
            if -grad(x) @ d >= tol / (len(blocks) if shares else 1):
                x = x + exact_step(grad(x), d, Q) * d
        yield x


def relative_gap(f, grad, lmo, Q, start, steps, *, floor=1e-300, first=1):
    """Logs the gap as a share of f, from step `first` on and once x has moved."""
    x, log = start * 1.0, []
    yield x
    for t in range(1, steps + 1):
        d = lmo(grad(x)) - x
        if first == 1 or (t >= first and f(start)):
            log.append(float(-grad(x) @ d) / (abs(float(f(x))) + floor))
        x = x + exact_step(grad(x), d, Q) * d
        yield x
