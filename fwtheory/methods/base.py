"""What all methods share: their inputs, their output and the record that names them."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias

from fwtheory.exact.arrays import Matrix, Scalar, Vector, ratio
from fwtheory.exact.atoms import AtomHull
from fwtheory.methods.moves import Correction, Moves
from fwtheory.methods.rules import StepRule, open_loop
from fwtheory.objectives.base import Objective
from fwtheory.sets.base import FeasibleSet, TieBreak, first
from fwtheory.traces.checks import Traits

# A drop empties the away vertex, a swap gives all its weight to a new one, and a gap step leaves x alone.
Kind: TypeAlias = Literal["frank-wolfe", "away", "pairwise", "drop", "swap", "gap"]


class Iterate(NamedTuple):
    """A point, with what the method says of the move that led to it.

    `away` is the worst vertex in use before the move, whether or not it then lost weight.
    """

    x: Vector
    vertex: Vector | None = None
    eta: Scalar | None = None
    step: Scalar | None = None
    rho: Any = None  # a Scalar, or a Real where the schedule is irrational
    atoms: Matrix | None = None
    weights: Vector | None = None
    away: Vector | None = None
    kind: Kind | None = None


class Query(NamedTuple):
    """Line 5 of Algorithm 2, with ρ still open."""

    feasible_set: FeasibleSet
    t: int
    x: Vector
    gradient: Vector
    beta: Scalar
    ties: TieBreak
    last_rho: Any


# Gives the pairs (ρ, vertex) to try at one step. The method keeps the one that lowers f most.
Penalty: TypeAlias = Callable[[Query], Iterable[tuple[Any, Vector]]]
InnerSolver: TypeAlias = Callable[[Objective, AtomHull, Vector], Vector]


def two_over_t_plus_one(t: int, x: Vector) -> Scalar:
    return ratio(2, t + 1, like=x)


def solve_exactly(objective: Objective, hull: AtomHull, weights: Vector) -> Vector:
    return objective.minimise_on(hull, weights)


@dataclass(frozen=True)
class Tuning:
    """The choices that a method leaves open. Each method reads those that it has."""

    beta: Scalar
    rule: StepRule = open_loop
    ties: TieBreak = first
    eta: Callable[[int, Vector], Scalar] = two_over_t_plus_one
    penalty: Penalty | None = None
    inner_solver: InnerSolver = solve_exactly


class Method(NamedTuple):
    """A module in this package declares these in `METHODS`. The first of `rules` is the default.

    `run` yields x₁, x₂, … without end, in the arithmetic of the start.
    `moves` says what another code of the method may do, and `suits` on which sets it is defined.
    """

    name: str
    title: str
    rules: tuple[str, ...]
    run: Callable[[Objective, FeasibleSet, Vector, Tuning], Iterator[Iterate]]
    moves: type[Moves] | Correction = Moves
    needs_vertex_start: bool = True
    traits: Traits = Traits()
    suits: Callable[[FeasibleSet], bool] = lambda feasible_set: True
