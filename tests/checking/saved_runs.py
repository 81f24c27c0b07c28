"""Runs of plain NumPy codes on least squares, right or faulty, and the forms in which people save them."""

import json
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fwtheory.checking.recorded import check_recorded
from fwtheory.checking.request import make_request
from fwtheory.claims.results import Result
from fwtheory.runtime.budget import Budget

FAMILIES = ("l1-ball", "simplex", "hypercube", "hull", "l2-ball")
CODES = (
    ("fw", "open-loop"),
    ("fw", "line-search"),
    ("fw", "short"),
    ("fw", "sufficient"),
    ("nep-fw", "open-loop"),
    ("away-fw", "line-search"),
    ("away-fw", "short"),
    ("pairwise-fw", "line-search"),
    ("pairwise-fw", "short"),
)
FAULTS = ("frozen", "short steps", "skipped step", "wrong vertex")
FORMS = ("array", "npy", "json", "%.17g", "%.8g", "%.7e", "%.6g", "%.8f", "%.6f", "rounded array")


class Iterates(NamedTuple):
    """`falls` has minus the slope of each move, and `may_idle` whether a correct code might rest there.

    It might where a dropped vertex is the worst, since rounding can leave that one some weight.
    """

    points: np.ndarray
    gaps: np.ndarray
    falls: np.ndarray
    may_idle: np.ndarray


@dataclass(frozen=True)
class SavedRun:
    """f is scaled by 4^gain, and a hull lies `shift` from the origin. A fault begins at `fault_step`."""

    family: str = "l1-ball"
    dim: int = 20
    method: str = "fw"
    rule: str = "line-search"
    dtype: str = "float64"
    form: str = "array"
    steps: int = 40
    gain: int = 0
    shift: float = 0.0
    fault: str = ""
    fault_step: int = 2
    seed: int = 0

    def data(self):
        """A, b, and the vertices of a hull."""
        random = np.random.default_rng(self.seed)
        rows = max(self.dim * 2 // 5, 12)
        A, b = random.normal(size=(rows, self.dim)), random.normal(size=rows)
        vertices = None
        if self.family == "hull":
            points = random.normal(size=(3 * self.dim, self.dim))
            vertices = points / np.linalg.norm(points, axis=1, keepdims=True) + self.shift
        b += A.sum(axis=1) * self.shift
        A, b = (2.0**self.gain * each.astype(self.dtype) for each in (A, b))
        return A, b, None if vertices is None else vertices.astype(self.dtype)

    def problem(self):
        A, b, vertices = self.data()
        described = {"family": self.family, "dim": self.dim} | (
            {"radius": 2} if "ball" in self.family else {}
        )
        described = described if vertices is None else {"vertices": vertices.astype(float)}
        return {"set": described, "objective": {"A": A.astype(float), "b": b.astype(float)}}

    def iterates(self):
        A, b, vertices = self.data()
        beta = A.dtype.type(np.linalg.norm(A.astype(float), 2) ** 2)
        x = self._oracle(np.ones_like(A[0]), vertices)
        weights, points, gaps = {x.tobytes(): 1.0}, [x], []
        used, falls, may_idle = {}, [], []
        for t in range(1, self.steps + 1):
            gradient, eta = A.T @ (A @ x - b), 2 / (t + 1)
            toward = self._oracle(gradient, vertices)
            gaps.append(float(gradient @ (x - toward)))
            if self.method == "nep-fw":
                toward = self._nearest(x - gradient / (beta * eta), vertices)
            if self.fault == "wrong vertex" and t == self.fault_step:
                toward = self._oracle(np.roll(gradient, 1), vertices)
            toward, away, cap = self._move(x, gradient, toward, weights)
            used |= weights
            worst = max(used, key=lambda key: gradient @ np.frombuffer(key, x.dtype))
            may_idle.append(self.method in ("away-fw", "pairwise-fw") and worst not in weights)
            direction = (x if toward is None else toward) - (x if away is None else away)
            falls.append(float(-gradient @ direction))
            step = self._spoiled(self._step(A, gradient, direction, beta, eta, cap), t)
            x = x + A.dtype.type(step) * direction
            weights = _reweighted(weights, toward, away, step, step >= cap)
            points.append(x)
        return Iterates(*map(np.array, (points, gaps, falls, may_idle)))

    def _oracle(self, gradient, vertices):
        if self.family == "hull":
            return vertices[(vertices @ gradient).argmin()]
        if self.family == "hypercube":
            return (gradient < 0).astype(gradient.dtype)
        if self.family == "l2-ball":
            return -2 * gradient / (np.linalg.norm(gradient) or 1)
        vertex = np.zeros_like(gradient)
        if self.family == "simplex":
            vertex[gradient.argmin()] = 1
        else:
            index = abs(gradient).argmax()
            vertex[index] = -2 if gradient[index] > 0 else 2
        return vertex

    def _nearest(self, point, vertices):
        if self.family == "hull":
            return vertices[np.linalg.norm(vertices - point, axis=1).argmin()]
        return self._oracle((0.5 if self.family == "hypercube" else 0) - point, vertices)

    def _move(self, x, gradient, toward, weights):
        """The vertices that gain and lose weight, and the longest step."""
        if self.method in ("fw", "nep-fw"):
            return toward, None, 1.0
        away = max((np.frombuffer(key, x.dtype) for key in weights), key=lambda atom: gradient @ atom)
        weight = weights[away.tobytes()]
        if self.method == "pairwise-fw":
            return toward, away, weight
        if weight >= 1 or gradient @ (x - toward) >= gradient @ (away - x):
            return toward, None, 1.0
        return None, away, weight / (1 - weight)

    def _step(self, A, gradient, direction, beta, eta, cap):
        if self.rule == "open-loop":
            return eta
        fall, image = float(-gradient @ direction), A @ direction
        curvature = float(beta * (direction @ direction) if self.rule == "short" else image @ image)
        if fall <= 0:
            return 0.0
        if self.rule != "sufficient":
            return cap if fall >= cap * curvature else fall / curvature
        step = cap
        while step * curvature > fall:
            step /= 2
        return step

    def _spoiled(self, step, t):
        if t < self.fault_step:
            return step
        if self.fault == "frozen" or (self.fault == "skipped step" and t == self.fault_step):
            return 0.0
        if self.fault == "short steps":
            return step / (1e4 if self.rule == "sufficient" else 2)
        return step

    def saved(self, folder):
        """What is handed to `check` as the trace."""
        points = self.iterates().points
        if self.form == "array":
            return points
        if self.form == "rounded array":
            return points.astype(float).round(8)
        if self.form == "npy":
            np.save(path := folder / "x.npy", points)
        elif self.form == "json":
            (path := folder / "x.json").write_text(json.dumps({"x": points.tolist()}))
        else:
            np.savetxt(path := folder / "x.csv", points, fmt=self.form, delimiter=",")
        return path

    def results(self, folder, *, with_claims=False):
        request = make_request(self.problem(), trace=self.saved(folder), method=self.method, rule=self.rule)
        return results_of(request if with_claims else replace(request, questions=[]))


def results_of(request):
    """As `check` finds them, but in this process."""
    found = {each.claim: each for each in check_recorded(request, Budget(60)) if isinstance(each, Result)}
    return list(found.values())


def _reweighted(weights, toward, away, step, is_full):
    scale = 1 + step * ((toward is None) - (away is None))
    weights = {key: weight * scale for key, weight in weights.items()}
    if toward is not None:
        weights[toward.tobytes()] = weights.get(toward.tobytes(), 0) + step
    if away is not None:
        is_dropped = is_full and (toward is None or (toward != away).any())
        weights[away.tobytes()] = 0 if is_dropped else weights[away.tobytes()] - step
    return {key: weight for key, weight in weights.items() if weight > 0}
