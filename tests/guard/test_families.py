"""A code builds its own oracle from the name and the sizes of a set's family."""

import itertools
import re

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from fwtheory.guard import guard


def open_loop(grad, lmo, x, steps):
    yield x
    for t in range(1, steps + 1):
        x = x + 2 / (t + 1) * (lmo(grad(x)) - x)
        yield x


def by_blocks(grad, start, steps, blocks):
    def lmo(g):
        vertex = np.zeros(len(g))
        vertex[[block[g[block].argmin()] for block in blocks]] = 1
        return vertex

    return open_loop(grad, lmo, start, steps)


def by_assignment(grad, start, steps, shape):
    return open_loop(grad, lambda g: np.eye(len(g))[linear_sum_assignment(g)[1]], start.reshape(shape), steps)


def on_matrices(grad, lmo, start, steps, shape):
    return open_loop(grad, lmo, start.reshape(shape), steps)


def with_a_count_of_blocks(grad, lmo, start, steps, blocks=2):
    assert blocks == 2
    return open_loop(grad, lmo, start, steps)


@pytest.mark.parametrize(
    ("code", "sets"),
    [
        (by_blocks, ["simplex-product", "simplex"]),
        (by_assignment, ["birkhoff"]),
        (on_matrices, ["birkhoff"]),
        (with_a_count_of_blocks, ["simplex-product"]),
    ],
)
def test_the_sizes_describe_the_set(code, sets):
    guard(code, method="fw", sets=sets, examples=4)


def test_a_product_with_too_many_vertices_has_blocks():
    product = {"family": "simplex-product", "sizes": [3, 2] * 5}
    problem = {"set": product, "objective": {"diagonal": [1] * 25, "c": [-0.25] * 25}, "steps": 5}
    guard(by_blocks, method="fw", problems=[problem])


def test_the_sizes_stay_true_while_a_failure_shrinks():
    def idle(task):
        choices = itertools.product(*task.blocks)
        assert {tuple(np.flatnonzero(v)) for v in task.vertices} == {tuple(sorted(c)) for c in choices}
        assert set(task.vertices.ravel()) == {0, 1}
        return [task.start] * (task.steps + 1)

    with pytest.raises(AssertionError) as failure:
        guard(idle, method="fw", sets=["simplex-product"], examples=4)
    assert re.search(r"conformance/reply +holds", str(failure.value))
