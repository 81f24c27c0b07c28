"""Large problems in floats, each with a Frank-Wolfe loop in plain NumPy, as a user would have them."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import scipy.io
from scipy.optimize import linear_sum_assignment
from scipy.special import expit


class Large(NamedTuple):
    """`arrays` is the objective of the problem file."""

    feasible_set: dict
    arrays: dict
    gradient: Callable
    oracle: Callable
    dim: int


def ones_at(dim, indices, value=1.0):
    vertex = np.zeros(dim)
    vertex[indices] = value
    return vertex


def least_squares(feasible_set, oracle, matrix, target):
    arrays = {"A": matrix, "b": target}
    return Large(feasible_set, arrays, lambda x: (matrix @ x - target) @ matrix, oracle, matrix.shape[1])


def quadratic(feasible_set, oracle, hessian, linear):
    return Large(
        feasible_set, {"Q": hessian, "c": linear}, lambda x: hessian @ x + linear, oracle, len(linear)
    )


def dense(feasible_set, oracle, dim, random):
    """Strongly convex, with its free minimum near the set, so that the optimal face is no vertex."""
    root = random.normal(size=(dim + 50, dim))
    hessian = root.T @ root / dim
    centre = np.mean([oracle(random.normal(size=dim)) for _ in range(10)], axis=0)
    return quadratic(feasible_set, oracle, hessian, -hessian @ centre + random.normal(size=dim) / dim**0.5)


def l1_ball(dim, radius):
    def oracle(g):
        return ones_at(dim, index := np.abs(g).argmax(), -radius * np.sign(g[index]))

    return {"family": "l1-ball", "dim": dim, "radius": radius}, oracle


def lasso(random):
    matrix, truth = random.normal(size=(200, 500)), ones_at(500, range(20), random.normal(size=20))
    return least_squares(*l1_ball(500, 10), matrix, matrix @ truth + random.normal(size=200) / 10)


def paper_cube(random):
    matrix, optimum = random.normal(size=(175, 200)), random.integers(0, 2, 200).astype(float)
    optimum[:5] = 0.5
    return least_squares(
        {"family": "hypercube", "dim": 200}, lambda g: 1.0 * (g < 0), matrix, matrix @ optimum
    )


def simplex(random):
    return dense({"family": "simplex", "dim": 500}, lambda g: ones_at(500, g.argmin()), 500, random)


def birkhoff(random):
    def oracle(g):
        return ones_at(900, np.ravel_multi_index(linear_sum_assignment(g.reshape(30, 30)), (30, 30)))

    return dense({"family": "birkhoff", "size": 30}, oracle, 900, random)


def matroid(random):
    bases = {"family": "uniform-matroid", "dim": 1000, "rank": 50}
    return dense(bases, lambda g: ones_at(1000, np.argsort(g)[:50]), 1000, random)


def hull(random):
    points = random.normal(size=(100, 10))
    return dense({"vertices": points.tolist()}, lambda g: points[(points @ g).argmin()], 10, random)


def l2_ball(random):
    matrix, ball = random.normal(size=(200, 500)), {"family": "l2-ball", "dim": 500, "radius": 0.5}
    return least_squares(ball, lambda g: -g / np.linalg.norm(g) / 2, matrix, random.normal(size=200))


def spectrahedron(random):
    def oracle(g):
        lowest = np.linalg.eigh(g.reshape(30, 30) + g.reshape(30, 30).T)[1][:, 0]
        return np.outer(lowest, lowest).ravel()

    return dense({"family": "spectrahedron", "size": 30, "radius": 1}, oracle, 900, random)


def nuclear_ball(random):
    def oracle(g):
        left, _, right = np.linalg.svd(g.reshape(30, 30))
        return -5 * np.outer(left[:, 0], right[0]).ravel()

    seen, truth = 1.0 * (random.random(900) < 0.4), random.normal(size=(30, 3)) @ random.normal(size=(3, 30))
    ball, linear = (
        {"family": "nuclear-ball", "rows": 30, "columns": 30, "radius": 5},
        -seen * truth.ravel() / 10,
    )
    return Large(ball, {"diagonal": seen, "c": linear}, lambda x: seen * x + linear, oracle, 900)


def logistic(random):
    features = random.normal(size=(200, 500))
    signed = -np.sign(features[:, :10].sum(axis=1) + random.normal(size=200))[:, None] * features
    ball, oracle = l1_ball(500, 5)
    return Large(ball, {"logistic": signed}, lambda x: expit(signed @ x) @ signed, oracle, 500)


def video(path):
    """The paper's second experiment: one of 20 boxes in each of 33 frames."""
    data, frames = scipy.io.loadmat(path), {"family": "simplex-product", "sizes": [20] * 33}

    def oracle(g):
        return ones_at(660, g.reshape(33, 20).argmin(axis=1) + np.arange(0, 660, 20))

    return quadratic(frames, oracle, (data["A"] + data["A"].T) / 2, data["b"].ravel())


MAKERS = {
    "least squares 200 × 500, ℓ₁ ball": lasso,
    "least squares 175 × 200, cube": paper_cube,
    "dense quadratic, simplex 500": simplex,
    "dense quadratic, Birkhoff 30": birkhoff,
    "dense quadratic, matroid 1,000": matroid,
    "hull of 100 points in dimension 10": hull,
    "least squares 200 × 500, ℓ₂ ball": l2_ball,
    "dense quadratic, spectrahedron 30 × 30": spectrahedron,
    "completion, nuclear-norm ball 30 × 30": nuclear_ball,
    "logistic loss 200 × 500, ℓ₁ ball": logistic,
}


def chosen(words):
    """Those whose name holds one of the words, or all."""
    for name, make in MAKERS.items():
        if not words or any(word in name for word in words):
            yield name, make(np.random.default_rng(0))


def frank_wolfe(problem, steps, short_at=None, share=0.8):
    points = [problem.oracle(np.linspace(1, 2, problem.dim))]
    for t in range(1, steps + 1):
        x, step = points[-1], 2 / (t + 1) * (share if t == short_at else 1)
        points.append(x + step * (problem.oracle(problem.gradient(x)) - x))
    return np.array(points)


def save(problem, folder):
    np.savez(folder / "data.npz", **problem.arrays)
    objective = {key: f"data.npz:{key}" for key in problem.arrays}
    start = frank_wolfe(problem, 0)[0].tolist()
    content = {"set": problem.feasible_set, "objective": objective, "start": start}
    (path := Path(folder) / "problem.json").write_text(json.dumps(content))
    return path


class Finished(NamedTuple):
    """`megabytes` is the peak of the largest process, which holds the pages of those it was forked from."""

    answer: dict
    seconds: float
    cpu_seconds: float
    megabytes: float


def check(*arguments):
    return command("check", *arguments)


def command(*arguments):
    """Runs the whole command, start-up included."""
    begin, words = time.perf_counter(), [sys.executable, "-m", "fwtheory", *map(str, arguments)]
    with subprocess.Popen([*words, "--json"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        answer = json.load(process.stdout)
        usage = os.wait4(process.pid, 0)[2]
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Finished(answer, time.perf_counter() - begin, usage.ru_utime + usage.ru_stime, megabytes)
