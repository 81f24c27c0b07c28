"""Correct codes, written from the definitions and sharing nothing with the reference methods.

Each choice that a definition leaves open is an option, and each part is a method that a fault can replace.
"""

import itertools

import numpy as np
from scipy.optimize import minimize, minimize_scalar


class FrankWolfe:
    """Plain Frank-Wolfe, and Algorithm 1."""

    def __init__(self, task, *, ties="first", order="plain", search="closed", stops=False):
        self.task, self.ties, self.order, self.search, self.stops = task, ties, order, search, stops
        self.V, self.Q, self.c = (np.array(task[key], dtype=task.dtype) for key in ("vertices", "Q", "c"))
        self.number = self.V.dtype.type
        self.beta = self.number(task.beta)
        self.x = np.array(task.start, dtype=task.dtype)
        self.random = np.random.default_rng(0)
        self.t = 1

    def dot(self, matrix, vector):
        if self.order == "reversed":
            return np.cumsum((matrix * vector)[..., ::-1], axis=-1)[..., -1]
        return matrix @ vector

    def f(self, x):
        return self.dot(x, self.dot(self.Q, x) / 2 + self.c)

    def gradient(self):
        return self.dot(self.Q, self.x) + self.c

    def least(self, scores):
        tied = np.flatnonzero(scores == scores.min())
        return {"first": tied[0], "last": tied[-1]}.get(self.ties, tied[self.random.integers(len(tied))])

    def eta(self):
        return self.number(4 / (self.t + 3) if self.task.rule == "4/(t+3)" else 2 / (self.t + 1))

    def penalty(self):
        return self.beta * self.eta() / 2 if self.task.method == "nep-fw" else 0

    def oracle(self, g):
        """The index of a vertex."""
        weight = self.penalty()
        if not weight:
            return self.least(self.dot(self.V, g))
        if self.order == "reversed":
            return self.least(((self.V - (self.x - g / (2 * weight))) ** 2).sum(axis=1))
        return self.least(self.V @ g + weight * ((self.V - self.x) ** 2).sum(axis=1))

    def vertex(self, g):
        return self.V[self.oracle(g)]

    def parabola(self, fall, curvature, cap):
        if fall <= 0:
            return 0 * cap
        return cap if fall >= curvature * cap else fall / curvature

    def step(self, g, d, cap):
        rule, x = self.task.rule, self.x
        if rule in ("open-loop", "4/(t+3)"):
            return self.eta()
        if rule == "short":
            return self.parabola(-self.dot(g, d), self.beta * self.dot(d, d), cap)
        if rule == "safeguarded" and self.search != "closed":
            return self.eta() if self.f(x + self.eta() * d) <= self.f(x) else 0 * cap
        if rule in ("descent", "sufficient") and self.search != "closed":
            return self.backtrack(g, d, cap)
        if rule == "line-search" and self.search != "closed":
            return self.compare_values(d, cap)
        best = self.parabola(-self.dot(g, d), self.dot(d, self.Q @ d), cap)
        return best * self.number(0.7) if rule in ("descent", "sufficient") and best < cap else best

    def compare_values(self, d, cap):
        """Sees only values of f, and so finds the step to half the digits."""
        found = minimize_scalar(
            lambda share: self.f(self.x + self.number(share) * cap * d),
            bounds=(0, 1),
            options={"xatol": 1e-10},
        )
        return min(cap, self.number(found.x) * cap, 0 * cap, key=lambda step: self.f(self.x + step * d))

    def backtrack(self, g, d, cap):
        step, start, slope = cap, self.f(self.x), self.dot(g, d)
        for _ in range(60 if slope < 0 else 0):
            if self.f(self.x + step * d) <= start + step * slope / 8:
                return step
            step = step / 2
        return 0 * cap

    def advance(self, g):
        v = self.vertex(g)
        step = self.step(g, v - self.x, self.number(1))
        self.x = (1 - step) * self.x + step * v if self.order == "reversed" else self.x + step * (v - self.x)

    def is_done(self, g):
        if not self.stops:
            return False
        rounding = 4 * np.finfo(self.number).eps * (np.abs(g) @ np.abs(self.V).max(axis=0))
        return ((self.x - self.V) @ g).max() <= rounding

    def __iter__(self):
        yield self.x
        for t in range(1, self.task.steps + 1):
            self.t = t
            g = self.gradient()
            if self.is_done(g):
                return
            self.advance(g)
            yield self.x


class ActiveSet(FrankWolfe):
    """Away-step and pairwise. A dropped weight is zeroed, kept as rounding left it, or cut off."""

    def __init__(self, task, *, drop="zeroed", **options):
        super().__init__(task, **options)
        self.drop = drop
        self.w = (self.x == self.V).all(axis=1).astype(task.dtype)

    def active(self):
        return np.flatnonzero(self.w > (1e-13 if self.drop == "threshold" else 0))

    def worst(self, g):
        active = self.active()
        return active[self.least(-self.dot(self.V[active], g))]

    def cap(self, a):
        return self.w[a] if self.task.method == "pairwise-fw" else self.w[a] / (1 - self.w[a])

    def goes_away(self, g, s, a):
        return self.w[a] < 0.75 and self.dot(g, self.V[a] - self.x) > self.dot(g, self.x - self.V[s])

    def advance(self, g):
        s, a = self.oracle(g), self.worst(g)
        if self.task.method == "pairwise-fw":
            d = self.V[s] - self.V[a]
            step = self.step(g, d, self.cap(a))
            self.shift(s, a, step)
        elif self.goes_away(g, s, a):
            d = self.x - self.V[a]
            step = self.step(g, d, self.cap(a))
            self.retreat(a, step)
        else:
            d = self.V[s] - self.x
            step = self.step(g, d, self.number(1))
            self.approach(s, step)
        self.x = self.w @ self.V / self.w.sum() if self.order == "reversed" else self.x + step * d

    def shift(self, s, a, step):
        self.w[a] -= step
        self.w[s] += step

    def approach(self, s, step):
        self.w *= 1 - step
        self.w[s] += step

    def retreat(self, a, step):
        is_drop = step == self.cap(a)
        self.w *= 1 + step
        self.w[a] = 0 if is_drop and self.drop == "zeroed" else self.w[a] - step


class Dicg(FrankWolfe):
    def __init__(self, task, *, drop="zeroed", **options):
        super().__init__(task, **options)
        self.margin = 1e-13 if drop == "threshold" else 0

    def worst(self, g):
        on_face = np.flatnonzero(~self.V[:, self.x <= self.margin].any(axis=1))
        return self.V[on_face[self.least(-self.dot(self.V[on_face], g))]]

    def cap(self, d):
        return self.x[d < 0].min(initial=1)

    def advance(self, g):
        d = self.vertex(g) - self.worst(g)
        self.x = self.x + self.step(g, d, self.cap(d)) * d


class Corrective(FrankWolfe):
    """Fully corrective Frank-Wolfe, and Algorithm 2. Vertices without weight are kept if `drop` is "kept"."""

    def __init__(self, task, *, drop="zeroed", **options):
        super().__init__(task, **options)
        self.drop = drop
        self.atoms = [int(np.flatnonzero((self.x == self.V).all(axis=1))[0])]

    def penalty(self):
        return 0 if self.task.rho is None else self.beta * self.task.rho[self.t - 1]

    def inner_hessian(self):
        return self.beta * np.eye(len(self.x)) if self.task.method == "nep-fc-model" else self.Q

    def including(self, s):
        return list(dict.fromkeys([*self.atoms, s]))

    def solve(self, hessian, linear):
        return by_slsqp(hessian, linear) if self.search == "iterative" else by_active_set(hessian, linear)

    def advance(self, g):
        atoms = self.including(self.oracle(g))
        offsets = (self.V[atoms] - self.x).astype(float)
        hessian, linear = offsets @ self.inner_hessian() @ offsets.T, offsets @ g
        size = np.abs(hessian).max() + np.abs(linear).max() or 1.0
        weights = self.solve(hessian / size, linear / size)
        self.x = weights.astype(self.task.dtype) @ self.V[atoms]
        floor = {"kept": -1, "threshold": 1e-12}.get(self.drop, 0)
        self.atoms = [atom for atom, weight in zip(atoms, weights, strict=True) if weight > floor]


def by_active_set(hessian, linear):
    """Minimises over the simplex. A tiny ridge makes every face's minimiser unique."""
    hessian = hessian + 1e-13 * np.eye(len(linear))
    weights = np.eye(len(linear))[np.argmin(hessian.diagonal() / 2 + linear)]
    free = weights > 0
    for _ in range(200):
        ones = np.ones((1, free.sum()))
        system = np.block([[hessian[np.ix_(free, free)], ones.T], [ones, 0]])
        target = np.zeros(len(linear))
        target[free] = np.linalg.solve(system, np.append(-linear[free], 1))[:-1]
        if (target < 0).any():
            room = np.divide(weights, weights - target, out=np.full(len(linear), np.inf), where=target < 0)
            weights = np.maximum(weights + room.min() * (target - weights), 0)
            weights[room.argmin()], free[room.argmin()] = 0, False
            continue
        weights, slopes = target, hessian @ target + linear
        if slopes.min() >= slopes @ weights - 1e-14 or free[slopes.argmin()]:
            break
        free[slopes.argmin()] = True
    return weights / weights.sum()


def by_slsqp(hessian, linear):
    count = len(linear)
    weights = minimize(
        lambda w: (w @ hessian @ w / 2 + linear @ w, hessian @ w + linear),
        np.full(count, 1 / count),
        jac=True,
        method="SLSQP",
        bounds=[(0, 1)] * count,
        constraints={"type": "eq", "fun": lambda w: w.sum() - 1, "jac": lambda w: np.ones(count)},
        options={"ftol": 1e-15, "maxiter": 300},
    ).x
    return weights / weights.sum()


CLASSES = {
    "fw": FrankWolfe,
    "nep-fw": FrankWolfe,
    "away-fw": ActiveSet,
    "pairwise-fw": ActiveSet,
    "dicg": Dicg,
    "fc-fw": Corrective,
    "nep-fc": Corrective,
    "nep-fc-model": Corrective,
}
_DESCENDING = ("line-search", "short", "descent")
METHODS_AND_RULES = [
    *itertools.product(("fw", "nep-fw"), ("open-loop", "safeguarded", *_DESCENDING)),
    *itertools.product(("away-fw", "pairwise-fw", "dicg"), _DESCENDING),
    *itertools.product(("fc-fw", "nep-fc", "nep-fc-model"), [None]),
]


FURTHER_RULES = [("fw", "4/(t+3)"), ("nep-fw", "4/(t+3)"), ("fw", "sufficient"), ("away-fw", "sufficient")]


def correct(task, **options):
    return iter(CLASSES[task.method](task, **options))


def variants(method):
    """Every combination of the options that the method has."""
    choices = {
        "ties": ("first", "last", "random"),
        "order": ("plain", "reversed"),
        "search": ("closed", "iterative"),
        "stops": (False, True),
    }
    if CLASSES[method] is not FrankWolfe:
        choices["drop"] = ("zeroed", "kept", "threshold")
    return [dict(zip(choices, values, strict=True)) for values in itertools.product(*choices.values())]
