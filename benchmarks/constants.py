"""The time that `fwtheory constants` takes, and which of its values come out exact.

    python benchmarks/constants.py [FOLDER]

FOLDER holds .ine and .ext files, such as cddlib's examples. The peer computes ψ² alone, in floats and
without proof, by batched eigenvalues of every subset of rows. Past 200,000 subsets its time is scaled up.
"""

import argparse
import itertools
import math
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import scipy.optimize  # noqa: F401 (so that its import is not timed with the first problem)
from flint import fmpq

from fwtheory.constants.summary import summarise
from fwtheory.exact.arrays import exact, floats, zeros
from fwtheory.files.cdd import read_polytope
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.sets.box import hypercube
from fwtheory.sets.polytope import Hull, Polytope
from fwtheory.sets.simplices import simplex
from fwtheory.support.errors import InputError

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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?")
    print("| Input | Facets | All constants (s) | ψ by every subset (s) | Ratio | Enclosed, not exact |")
    print("| --- | ---: | ---: | ---: | ---: | --- |")
    for name, subject in subjects(parser.parse_args().folder):
        start = time.process_time()
        summary = summarise(subject)
        seconds = time.process_time() - start
        polytope = subject.polytope if isinstance(subject, Problem) else subject
        comparison = " | "
        if polytope.dim and not polytope.known_conditioning():
            peer = every_subset_seconds(polytope)
            comparison = f"{peer:.2g} | {seconds / peer:.2g}"
        inexact = ", ".join([*enclosures(summary), *(f"{key} (undecided)" for key in summary["undecided"])])
        print(f"| {name} | {summary['facets']} | {seconds:.2f} | {comparison} | {inexact} |", flush=True)


if __name__ == "__main__":
    main()
