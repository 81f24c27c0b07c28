"""DICG's sparsity counts slacks only where x ≥ 0 and Ax = b do not give the set, however it is described."""

import pytest

from fwtheory import load_problem
from fwtheory.claims.case import Case
from fwtheory.claims.catalogue import find_claim
from fwtheory.claims.frames import Run
from fwtheory.exact.arrays import to_json

SETS = [
    ({"family": "dag-paths", "edges": [[0, 1], [0, 2], [1, 2], [1, 3], [2, 3], [0, 3]]}, 6, 0),
    ({"family": "birkhoff", "size": 3}, 9, 0),
    ({"family": "simplex-product", "sizes": [2, 3, 1]}, 6, 0),
    ({"family": "uniform-matroid", "dim": 4, "rank": 1}, 4, 0),
    ({"family": "uniform-matroid", "dim": 4, "rank": 2}, 4, 1),
    ({"family": "uniform-matroid", "dim": 4, "rank": 3}, 4, 1),
    ({"family": "hypercube", "dim": 3}, 3, 1),
    ({"vertices": [[1, 0, 0], [0, 1, 0], [1, 0, 1], [0, 1, 1]]}, 3, 1),
]


def problem_on(described, dim):
    return load_problem({"set": described, "objective": {"diagonal": [1] * dim}})


def slacks(problem):
    return Run(find_claim("gm16/dicg-rate"), Case(problem)).step(1)["slacks"]


@pytest.mark.parametrize(("described", "dim", "expected"), SETS)
def test_slacks_follow_from_the_geometry(described, dim, expected):
    problem = problem_on(described, dim)
    listed = problem_on({"vertices": to_json(problem.feasible_set.vertices)}, dim)
    assert slacks(problem) == slacks(listed) == expected
