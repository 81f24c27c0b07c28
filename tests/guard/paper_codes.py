"""Algorithms 2 and 3 as people write them, with switches for their faulty twins."""

import numpy as np
from scipy.optimize import minimize


def onto_simplex(point):
    ordered = np.sort(point)[::-1]
    levels = (ordered.cumsum() - 1) / np.arange(1, len(point) + 1)
    return (point - levels[ordered > levels][-1]).clip(0)


def gradient_steps(count, *, accelerated=False, centred=True):
    """Projected gradient on the weights, or FISTA."""

    def solve(f, grad, atoms, weights, beta):
        spread = atoms - atoms.mean(axis=0) if centred else atoms
        smoothness, ahead = beta * np.linalg.norm(spread, 2) ** 2, weights
        for k in range(count if smoothness else 0):
            following = onto_simplex(ahead - spread @ grad(ahead @ atoms) / smoothness)
            ahead = following + accelerated * k / (k + 3) * (following - weights)
            weights = following
        return weights

    return solve


def slsqp(f, grad, atoms, weights, beta):
    found = minimize(
        lambda w: f(w @ atoms),
        weights,
        jac=lambda w: atoms @ grad(w @ atoms),
        method="SLSQP",
        bounds=[(0, 1)] * len(weights),
        constraints={"type": "eq", "fun": lambda w: w.sum() - 1},
    ).x.clip(0)
    return min(found / found.sum(), weights, key=lambda w: f(w @ atoms))


PROJECTED, FISTA = gradient_steps(50), gradient_steps(50, accelerated=True)


def algorithm_2(solve=PROJECTED, *, of_model=False, memory=None, penalty=1):
    """With a `memory`, it keeps only x and that many of the latest vertices."""

    def code(f, grad, nep, start, beta, rho, steps):
        x = np.array(start, dtype=float)
        atoms, weights = x[None, :], np.ones(1)
        yield x
        for t in range(steps):
            g = grad(x)
            vertex = nep(x - g / (2 * beta * penalty * rho[t]))
            if memory is not None:
                atoms = np.vstack([x, atoms[1:][::-1][:memory][::-1]])
                weights = np.eye(len(atoms))[0]
            if not (atoms == vertex).all(axis=1).any():
                atoms, weights = np.vstack([atoms, vertex]), np.append(weights, 0)
            inner = _model(x, g, beta) if of_model else (f, grad)
            weights = solve(*inner, atoms, weights, beta)
            x = weights @ atoms
            yield x

    return code


def _model(x, g, beta):
    return lambda y: g @ (y - x) + beta / 2 * (y - x) @ (y - x), lambda y: g + beta * (y - x)


def with_own_rho(code, rho_at):
    def own(f, grad, nep, start, beta, steps):
        return code(f, grad, nep, start, beta, [rho_at(t) for t in range(1, steps + 1)], steps)

    return own


def algorithm_3(size, combine=lambda samples: np.mean(samples, axis=0)):
    def code(sample_grad, nep, start, beta, steps):
        points = [start]
        for t in range(1, steps + 1):
            x, eta = points[-1], 2 / (t + 1)
            g = combine([sample_grad(x) for _ in range(size(t))])
            points.append((1 - eta) * x + eta * nep(x - g / (beta * eta)))
        return points

    return code
