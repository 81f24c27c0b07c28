"""Whole solvers in the styles of public codes. Each is correct, unless a keyword after `*` says otherwise."""

import itertools

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.sparse.linalg import svds


def exact_step(g, d, Q, cap=1.0):
    fall, curvature = -g @ d, d @ Q @ d
    return 0.0 if fall <= 0 else cap if fall >= cap * curvature else fall / curvature


def with_tolerance(grad, lmo, Q, start, steps, *, tol=0.0, rel_tol=0.0, most=None):
    x, history, first_gap = start * 1.0, [start], None
    for _ in range(most or steps):
        g = grad(x)
        d = lmo(g) - x
        gap = -g @ d
        first_gap = first_gap or gap
        if gap <= max(tol, rel_tol * first_gap):
            break
        x = x + exact_step(g, d, Q) * d
        history.append(x)
    return history


def until_nothing_changes(f, grad, lmo, Q, start, steps, *, f_tol=0.0, x_tol=0.0):
    history = [start]
    for _ in range(steps):
        x = history[-1]
        d = lmo(grad(x)) - x
        history.append(y := x + exact_step(grad(x), d, Q) * d)
        if f(x) - f(y) < f_tol * max(1, abs(f(y))) or np.linalg.norm(y - x) < x_tol:
            break
    return history


def averaging(grad, lmo, start, steps, *, size=lambda t: 1 / t):
    """With 1/t it is the traffic codes' method of successive averages."""
    x = start
    yield x
    for t in range(1, steps + 1):
        x = (1 - size(t)) * x + size(t) * lmo(grad(x))
        yield x


def searching(search):
    def solver(f, grad, lmo, start, steps):
        x, memory = start * 1.0, {}
        yield x
        for _ in range(steps):
            g = grad(x)
            d = lmo(g) - x
            if g @ d >= 0:
                return
            x = x + search(lambda s, x=x, d=d: f(x + s * d), g @ d, d @ d, memory) * d
            yield x

    return solver


def armijo(along, slope, length_sq, memory, *, first=1.0):
    step, now = first, along(0)
    while along(step) > now + 1e-4 * step * slope and step > 1e-14:
        step /= 2
    return step


def brent(along, slope, length_sq, memory, *, share=1.0, reach=1.0):
    found = minimize_scalar(along, bounds=(0, reach), method="bounded", options={"xatol": 1e-9}).x
    return share * min((0, min(found, 1), 1), key=along)


def secant(along, slope, length_sq, memory):
    """Exact only for a quadratic."""
    curvature = 2 * (along(1) - along(0) - slope)
    return 1.0 if curvature <= -slope else -slope / curvature


def own_estimate(along, slope, length_sq, memory, *, decay=0.9, growth=2):
    estimate, now = decay * memory.get("L", -slope / length_sq), along(0)
    for _ in range(60):
        step = min(-slope / (estimate * length_sq), 1)
        if along(step) <= now + step * slope + step**2 * estimate * length_sq / 2:
            memory["L"] = estimate
            return step
        estimate *= growth
    return 0.0


def lasso(A, b, radius, steps, *, loss=lambda residual: residual, at_zero=0.0, origin=0.0):
    """Starts at 0, counts from 0, and answers 0 to a zero gradient."""
    x = np.full(A.shape[1], origin * radius)
    history = [x]
    for k in range(steps):
        g = A.T @ loss(A @ x - b)
        i = np.abs(g).argmax()
        s = np.zeros_like(x)
        s[i] = -radius * (np.sign(g[i]) if g[i] else at_zero)
        x = x + 2 / (k + 2) * (s - x)
        history.append(x)
    return history


def min_norm(vertices, b, steps, *, weight=lambda count: 1 / count, cap=1.0):
    """The point of a hull nearest to b, from the barycentre, on the Gram matrix alone."""
    gram = (vertices - b) @ (vertices - b).T
    w = np.full(len(vertices), weight(len(vertices)))
    yield w @ vertices
    for _ in range(steps):
        d = np.eye(len(w))[(gram @ w).argmin()] - w
        w = w + exact_step(gram @ w, d, gram, cap) * d
        yield w @ vertices


def assignment(diagonal, c, lmo, steps, *, slope=1.0):
    """Traffic on links with affine times: all or nothing at free flow, then a root of the derivative."""
    assert (diagonal > 0).all() and (c > 0).all()
    flow = lmo(c)
    yield flow
    for _ in range(steps):
        times = c + diagonal * flow
        d = lmo(times) - flow
        if times @ d >= 0:
            return

        def derivative(s, times=times, d=d):
            return (times + slope * s * diagonal * d) @ d

        flow = flow + (1 if derivative(1) <= 0 else brentq(derivative, 0, 1, xtol=1e-15)) * d
        yield flow


def conjugate(grad, lmo, Q, start, steps, *, asks_until=np.inf):
    """Mitradjieva and Lindberg: the target mixes the last one and the oracle's answer."""
    x, target, history, gaps = start * 1.0, None, [start], []
    for _ in range(steps):
        g = grad(x)
        vertex = lmo(g)
        gaps.append(g @ (x - vertex))
        weight = 0.0
        if target is not None and (below := (target - x) @ Q @ (vertex - target)):
            weight = np.clip((target - x) @ Q @ (vertex - x) / below, 0, 0.95)
        if len(history) <= asks_until:
            target = weight * target + (1 - weight) * vertex if weight else vertex
            target = target if g @ (target - x) < 0 else vertex
        x = x + exact_step(g, target - x, Q) * (target - x)
        history.append(x)
    return {"x": history, "gap": gaps}


def boosted(grad, lmo, Q, start, steps):
    """Combettes and Pokutta: a few rounds of matching pursuit of −∇f."""
    x = start * 1.0
    yield x
    for _ in range(steps):
        g, d, total, aligned = grad(x), 0 * x, 0.0, -1.0
        for _ in range(4):
            u = lmo(g + d) - x
            if not (gain := -(g + d) @ u) > 0:
                break
            following = d + gain / (u @ u) * u
            if (cosine := -g @ following / np.linalg.norm(g) / np.linalg.norm(following)) < aligned + 1e-3:
                break
            d, total, aligned = following, total + gain / (u @ u), cosine
        x = x + exact_step(g, d / total, Q) * d / total if total else x
        yield x


def by_blocks(grad, Q, lower, upper, start, steps, *, blocks=None):
    x, random = start * 1.0, np.random.default_rng(1)
    yield x
    for _ in range(steps):
        i, g, d = random.integers(min(blocks or len(x), len(x))), grad(x), 0 * x
        d[i] = (lower if g[i] > 0 else upper)[i] - x[i]
        x = x + exact_step(g, d, Q) * d
        yield x


def lazy(grad, lmo, beta, start, steps, *, factor=2, halves=True, steps_by_threshold=False, refreshes=True):
    """Takes the first cached vertex that gains the threshold over `factor`."""
    x, cache = start * 1.0, []
    threshold = grad(x) @ (x - lmo(grad(x))) / 2
    yield x
    for _ in range(steps):
        g = grad(x)
        vertex = next((v for v in cache if g @ (x - v) > threshold / factor), None)
        if vertex is None and (refreshes or len(cache) < 2) and g @ (x - lmo(g)) > threshold / factor:
            cache.append(vertex := lmo(g))
        if vertex is None:
            threshold /= 1 + halves
        else:
            gain = threshold / 2 if steps_by_threshold else g @ (x - vertex)
            x = x + min(gain / (beta * (x - vertex) @ (x - vertex)), 1) * (vertex - x)
        yield x


def blended(grad, lmo, Q, start, steps, *, local_bias=1.0):
    x, weights = start * 1.0, {tuple(start): 1.0}
    yield x
    for _ in range(steps):
        g = grad(x)
        worst, best, vertex = max(weights, key=g.dot), min(weights, key=g.dot), lmo(g)
        if local_bias * g @ (d := np.subtract(best, worst)) <= g @ (vertex - x):
            step = exact_step(g, d, Q, weights[worst])
            weights[best] += step
            weights[worst] -= step
        else:
            step = exact_step(g, d := vertex - x, Q)
            weights = {atom: (1 - step) * weight for atom, weight in weights.items()}
            weights[tuple(vertex)] = weights.get(tuple(vertex), 0) + step
        weights = {atom: weight for atom, weight in weights.items() if weight > 0}
        x = x + step * d
        yield x


def tidying(grad, lmo, Q, start, steps, *, every=50, stale=False):
    """Pairwise steps on a list of atoms, which is compacted now and then. A dropped atom comes back anew."""
    x, atoms, weights = start * 1.0, [start], [1.0]
    yield x
    for t in range(1, steps + 1):
        g = grad(x)
        away = max((i for i, w in enumerate(weights) if w > 0), key=lambda i: g @ atoms[i])
        if t % every == 0:
            kept = [i for i, w in enumerate(weights) if w > 0]
            away = min(away, len(kept) - 1) if stale else kept.index(away)
            atoms, weights = [atoms[i] for i in kept], [weights[i] for i in kept]
        vertex = lmo(g)
        step = exact_step(g, d := vertex - atoms[away], Q, weights[away])
        known = next((i for i, atom in enumerate(atoms) if weights[i] > 0 and (atom == vertex).all()), None)
        if known is None:
            atoms, weights, known = [*atoms, vertex], [*weights, 0.0], len(atoms)
        weights[away] -= step
        weights[known] += step
        x = x + step * d
        yield x


def stochastic(grad, lmo, nep, method, beta, start, steps, *, batch=np.mean, momentum=0.0):
    x, g = start, 0
    yield x
    for t in range(1, steps + 1):
        eta = 2 / (t + 1)
        g = momentum * g + (1 - momentum) * batch([grad(x), grad(x)], axis=0)
        x = (1 - eta) * x + eta * (lmo(g) if method == "sfw" else nep(x - g / (beta * eta)))
        yield x


def algorithm_1(f, grad, nep, beta, start, steps):
    x = start
    yield x
    for t in range(1, steps + 1):
        eta = 2 / (t + 1)
        x = min(x, x + eta * (nep(x - grad(x) / (beta * eta)) - x), key=f)
        yield x


def from_the_middle(grad, lmo, Q, start, steps):
    return with_tolerance(
        grad, lmo, Q, (start + lmo(start) + lmo(np.cos(np.arange(len(start))))) / 3, steps, tol=1e-6
    )


def counting(grad, lmo, Q, start, steps, *, rises=1):
    x, done = start * 1.0, 0
    yield x
    while done < steps:
        d = lmo(grad(x)) - x
        x = x + exact_step(grad(x), d, Q) * d
        done += rises
        yield x


def on_matrices(oracle):
    def solver(grad, start, shape, radius, steps):
        X = start.reshape(shape)
        yield X
        for t in range(1, steps + 1):
            X = X + 2 / (t + 1) * (oracle(grad(X).ravel(), shape, radius) - X)
            yield X

    return solver


def round_oracle(g, radius, *, floor=0.0):
    return -radius * g / (np.linalg.norm(g) + floor) if g.any() else 0 * g


def top_k(g, k, radius, *, offset=0):
    """Keeps the k largest entries in a sorted list, by insertion."""
    top = list(np.argsort(-np.abs(g[:k]), kind="stable"))
    for i in range(k, len(g)):
        if abs(g[i]) > abs(g[top[-1]]):
            place = next(j for j in itertools.count() if abs(g[i]) > abs(g[top[j]]))
            top.insert(min(place + offset, k - 1), i)
            top.pop()
    vertex = np.zeros(len(g))
    vertex[top] = np.where(g[top] > 0, -radius, radius)
    return vertex


def nuclear_oracle(g, shape, radius, *, minds_zero=True):
    if minds_zero and not g.any():
        return np.zeros(shape)
    u, _, vt = svds(g.reshape(shape) / (np.abs(g).max() or 1), k=1, v0=np.cos(np.arange(min(shape)) + 1.0))
    return -radius * u @ vt


def spectral_oracle(g, shape, radius, *, key=lambda values: values):
    values, vectors = np.linalg.eigh(g.reshape(shape))
    lowest = vectors[:, key(values).argmin()]
    return radius * np.outer(lowest, lowest)
