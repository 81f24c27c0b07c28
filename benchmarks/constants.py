"""The time that `fwtheory constants` takes, and which of its values come out exact.

    python benchmarks/constants.py [FOLDER]
    python benchmarks/constants.py --width
    python benchmarks/constants.py --large [--seconds 45]

FOLDER holds .ine and .ext files, such as cddlib's examples. The peer computes ψ² alone, in floats and
without proof, by batched eigenvalues of every subset of rows. Past 200,000 subsets its time is scaled up.
With --width the peer measures the same faces in floats, with no proof. --large has problems with float data.
"""

import argparse
import itertools
import math
import os
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import scipy.optimize  # noqa: F401 (so that its import is not timed with the first problem)
from flint import fmpq

from fwtheory.constants.summary import DEFAULT_SECONDS, summarise
from fwtheory.constants.width import float_width_sq, narrowest
from fwtheory.exact.arrays import exact, floats, zeros
from fwtheory.formats.cdd import read_polytope
from fwtheory.formats.problem import parse_problem
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.runtime.errors import InputError
from fwtheory.sets.box import hypercube
from fwtheory.sets.polytope import Hull, Polytope
from fwtheory.sets.simplices import simplex

_SUBSETS = 200_000


def on_sphere(count: int, dim: int, rng: np.random.Generator) -> Polytope:
    directions = rng.normal(size=(count, dim))
    points = np.round(20 * directions / np.linalg.norm(directions, axis=1, keepdims=True))
    return Hull.of_points(exact(points))


def least_squares(polytope: Polytope, rows: int, scale: fmpq, rng: np.random.Generator) -> Problem:
    """The target is the image of a random point, whose entries are up to `scale` in size."""
    matrix = exact(rng.integers(-5, 6, (rows, polytope.ambient_dim)))
    point = exact(rng.integers(-8, 9, polytope.ambient_dim)) * scale / 8
    objective = Quadratic.least_squares(matrix, matrix @ point)
    return Problem(polytope, objective, polytope.lmo(exact(rng.integers(-9, 10, polytope.ambient_dim))))


def subjects(folder: Path | None) -> Iterator[tuple[str, Problem | Polytope]]:
    rng = np.random.default_rng(0)
    for place, rows, scale in (("inside", 7, 3), ("on the boundary", 7, 20), ("on a segment", 4, 3)):
        for _ in range(2):
            problem = least_squares(on_sphere(30, 5, rng), rows, fmpq(scale), rng)
            yield f"{problem.polytope.vertex_count} vertices in dimension 5, optimum {place}", problem
    centred = Quadratic(exact([1] * 5), zeros(5) - fmpq(1, 2))
    yield "centre of the 5-cube", Problem(hypercube(5), centred, zeros(5))
    yield "50-cube, dense Q", least_squares(hypercube(50), 60, fmpq(1), rng)
    yield "50-cube, Q of rank 10", least_squares(hypercube(50), 10, fmpq(1), rng)
    yield "100-simplex, dense Q", least_squares(simplex(100), 120, fmpq(1, 20), rng)
    diagonal, linear = exact(rng.integers(0, 9, 10_000)), exact(rng.integers(-9, 9, 10_000))
    yield "10,000-cube, diagonal Q", Problem(hypercube(10_000), Quadratic(diagonal, linear), zeros(10_000))
    for path in sorted([*folder.glob("*.ine"), *folder.glob("*.ext")]) if folder else ():
        try:
            yield path.name, read_polytope(path)
        except InputError:  # empty or unbounded
            continue


def enclosures(summary: dict[str, Any], prefix: str = "") -> Iterator[str]:
    """The values that are neither rational nor in closed form, each with its relative width."""
    for key, entry in summary.items():
        if isinstance(entry, dict) and "lo" not in entry:
            yield from enclosures(entry, f"{key} ")
        elif isinstance(entry, dict) and entry["lo"] != entry["hi"] and "closed_form" not in entry:
            yield f"{prefix}{key} ({float(1 - fmpq(entry['lo']) / fmpq(entry['hi'])):.0e})"


def every_subset_seconds(polytope: Polytope) -> float:
    rows = floats(polytope.inequalities.normals)
    start = time.process_time()
    subsets = list(itertools.islice(itertools.combinations(range(len(rows)), polytope.dim), _SUBSETS))
    chosen = rows[np.array(subsets)]
    np.linalg.eigvalsh(chosen @ chosen.transpose(0, 2, 1))
    return (time.process_time() - start) * math.comb(len(rows), polytope.dim) / len(subsets)


def cpu_seconds() -> float:
    """With that of the processes in which a summary is worked out."""
    return sum(os.times()[:4])


def widths() -> None:
    points = np.random.default_rng(0).normal(size=(30, 5))
    shapes = {
        "doubles on a sphere": points / np.linalg.norm(points, axis=1, keepdims=True),
        "the cyclic polytope, which has the most faces": np.arange(-15, 15)[:, None] ** np.arange(1, 6),
        "the cube less two vertices, with many ties": floats(hypercube(5).vertices)[1:-1],
    }
    print("| 30 vertices in dimension 5 | Facets | Exact width (s) | In floats (s) | Ratio |")
    print("| --- | ---: | ---: | ---: | ---: |")
    for name, vertices in shapes.items():
        start = cpu_seconds()
        hull = Hull.of_points(exact(vertices))
        lo, hi, _ = narrowest(hull)(1)
        assert lo == hi
        seconds, start = cpu_seconds() - start, cpu_seconds()
        float_width_sq(floats(hull.vertices), hull.incidence)
        peer = cpu_seconds() - start
        print(f"| {name} | {hull.facet_count} | {seconds:.2f} | {peer:.2f} | {seconds / peer:.1f} |")


def large_problems() -> Iterator[tuple[str, dict[str, Any], dict[str, Any]]]:
    rng = np.random.default_rng(0)

    def fit(rows: int, dim: int) -> dict[str, Any]:
        return {"A": rng.normal(size=(rows, dim)), "b": rng.normal(size=rows)}

    def distance(dim: int) -> dict[str, Any]:
        return {"diagonal": np.ones(dim), "c": -rng.random(dim)}

    wide, square = rng.normal(size=(175, 200)), rng.normal(size=(500, 500))
    optimum = np.append([0.5] * 5, rng.integers(0, 2, 195))
    yield "ℓ₁ ball, 200 × 500", {"family": "l1-ball", "dim": 500, "radius": 2}, fit(200, 500)
    yield "cube, 175 × 200", {"family": "hypercube", "dim": 200}, {"A": wide, "b": wide @ optimum}
    yield "simplex, dense Q", {"family": "simplex", "dim": 500}, {"Q": square.T @ square, "c": 50 * square[0]}
    yield "Birkhoff, size 30", {"family": "birkhoff", "size": 30}, distance(900)
    yield "matroid, 1,000 elements", {"family": "uniform-matroid", "dim": 1000, "rank": 100}, distance(1000)
    yield "100 points in dimension 10", {"vertices": rng.normal(size=(100, 10))}, fit(15, 10)
    yield "ℓ₂ ball", {"family": "l2-ball", "dim": 100, "radius": 1}, fit(150, 100)
    yield "spectrahedron", {"family": "spectrahedron", "size": 30, "radius": 1}, distance(900)
    yield "nuclear ball", {"family": "nuclear-ball", "rows": 30, "columns": 30, "radius": 1}, distance(900)
    loss = {"logistic": rng.normal(size=(200, 100)), "c": np.zeros(100)}
    yield "logistic loss", {"family": "l1-ball", "dim": 100, "radius": 2}, loss


def large(seconds: float) -> None:
    print("| Input | Wall (s) | CPU (s) | Undecided, with an enclosure | Undecided |")
    print("| --- | ---: | ---: | --- | --- |")
    for name, feasible_set, objective in large_problems():
        start, wall = cpu_seconds(), time.monotonic()
        summary = summarise(parse_problem({"set": feasible_set, "objective": objective}, name), seconds)
        enclosed, missing = (
            ", ".join(key for key in summary["undecided"] if (summary[key] is None) == is_missing)
            for is_missing in (False, True)
        )
        times = f"{time.monotonic() - wall:.1f} | {cpu_seconds() - start:.1f}"
        print(f"| {name} | {times} | {enclosed} | {missing} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--width", action="store_true")
    parser.add_argument("--large", action="store_true")
    parser.add_argument("--seconds", type=float, default=DEFAULT_SECONDS)
    args = parser.parse_args()
    if args.width:
        widths()
    elif args.large:
        large(args.seconds)
    else:
        small(args.folder, args.seconds)


def small(folder: Path | None, budget: float) -> None:
    print("| Input | Facets | All constants (s) | ψ by every subset (s) | Ratio | Enclosed, not exact |")
    print("| --- | ---: | ---: | ---: | ---: | --- |")
    for name, subject in subjects(folder):
        start = cpu_seconds()
        summary = summarise(subject, budget)
        seconds = cpu_seconds() - start
        polytope = subject.polytope if isinstance(subject, Problem) else subject
        comparison = " | "
        if summary["polytope"] and not polytope.known_conditioning():
            peer = every_subset_seconds(polytope)
            comparison = f"{peer:.2g} | {seconds / peer:.2g}"
        inexact = ", ".join([*enclosures(summary), *(f"{key} (undecided)" for key in summary["undecided"])])
        print(f"| {name} | {summary['facets']} | {seconds:.2f} | {comparison} | {inexact} |", flush=True)


if __name__ == "__main__":
    main()
