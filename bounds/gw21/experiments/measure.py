"""Runs a reference method against the clock, and keeps its gaps at a fixed number of checkpoints."""

import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fwtheory.exact.arrays import Vector
from fwtheory.methods.base import Tuning
from fwtheory.methods.registry import find_method
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.sets.base import FeasibleSet

# A run stops at this primal gap. Far beyond it, FISTA's fixed step is too long for the growing hull.
TARGET = 1e-12
_CHECKPOINTS = 120


class Instance(NamedTuple):
    objective: Quadratic
    feasible_set: FeasibleSet
    start: Vector
    beta: float
    f_star: float


class Contender(NamedTuple):
    """`key` names it in the JSON, and `label` is the paper's name for it."""

    key: str
    label: str
    method: str
    tuning: Tuning
    steps: int = 1000


class Curve(NamedTuple):
    """One entry for each checkpoint. A run that has stopped repeats its last entry."""

    iterations: Vector
    seconds: Vector
    primal_gap: Vector
    duality_gap: Vector


def measure(instance: Instance, contender: Contender) -> Curve:
    """The clock runs only while the method does, and counts CPU time, which other programs disturb less."""
    f, feasible_set, start, _, f_star = instance
    checkpoints = set(np.geomspace(1, contender.steps, _CHECKPOINTS).round().astype(int).tolist())
    iterates = find_method(contender.method).run(f, feasible_set, start, contender.tuning)
    next(iterates)
    rows, seconds = [], 0.0
    for iteration in range(1, contender.steps + 1):
        began = time.thread_time()
        x = next(iterates).x
        seconds += time.thread_time() - began
        primal_gap = f.value(x) - f_star
        if iteration in checkpoints or primal_gap <= TARGET:
            rows.append((iteration, seconds, primal_gap, duality_gap(f, feasible_set, x)))
        if primal_gap <= TARGET:
            break
    return Curve(*np.array(rows + rows[-1:] * (len(checkpoints) - len(rows))).T)


def duality_gap(f: Quadratic, feasible_set: FeasibleSet, x: Vector) -> float:
    gradient = f.curvature(x) + f.linear  # afresh, whatever the objective remembers
    return float(gradient @ (x - feasible_set.lmo(gradient)))


def mean_curve(curves: Sequence[Curve]) -> Curve:
    """The mean of each column at each checkpoint, until the last run stops."""
    table: Vector = np.array(curves)
    end = table[:, 0].max(axis=0).argmax() + 1
    return Curve(*table[:, :, :end].mean(axis=0))
