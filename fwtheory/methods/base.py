"""What all methods share: their inputs, their output and the record that names them."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType
from typing import Any, Literal, NamedTuple, TypeAlias

from fwtheory.exact.arrays import Matrix, Scalar, Vector, ratio
from fwtheory.exact.atoms import AtomHull
from fwtheory.methods.adapter import Adapter, Function
from fwtheory.methods.rules import Segment, StepRule, open_loop
from fwtheory.objectives.base import Objective
from fwtheory.sets.base import FeasibleSet, TieBreak, first

# A drop empties the away vertex, a swap gives all its weight to a new one, and a gap step leaves x alone.
Kind: TypeAlias = Literal["frank-wolfe", "away", "pairwise", "drop", "swap", "gap"]


class Iterate(NamedTuple):
    """A point, with what the method says of the move that led to it.

    `away` is the worst vertex in use before the move, whether or not it then lost weight.
    `own` holds the variables that a user's method names itself, and `calls` its oracle calls so far.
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
    own: Mapping[str, Any] = MappingProxyType({})
    calls: Mapping[str, int] = MappingProxyType({})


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


# The types of what a method's parameters name: `grad`, `lmo` and `nep`; `eta`; and the two of these names.
Oracle: TypeAlias = Callable[[Vector], Vector]
StepSizes: TypeAlias = Callable[[int], Scalar]
StepSize: TypeAlias = Callable[..., Scalar]
Regularised: TypeAlias = Callable[[Vector, Scalar, Vector], Vector]


class Oracles(NamedTuple):
    """All that a method may know of a problem. It answers in the arithmetic of the start."""

    objective: Objective
    feasible_set: FeasibleSet
    start: Vector
    tuning: Tuning

    def by_name(self) -> dict[str, Any]:
        """What a method's parameters may name."""
        objective, feasible_set, start, tuning = self
        ties, rule, beta, one = tuning.ties, tuning.rule, tuning.beta, ratio(1, 1, like=start)
        two = 2 * one

        def step_size(
            x: Vector, gradient: Vector, direction: Vector, eta: Scalar | None = None, largest: Scalar = one
        ) -> Scalar:
            """The rule's step from x along `direction`. Give `eta` where that leads to a vertex."""
            if rule is open_loop:  # the usual case, which is worth sparing the Segment
                return eta
            return rule(Segment(objective, x, gradient, direction, largest, eta, beta))

        def eta(t: int) -> Scalar:
            if tuning.eta is two_over_t_plus_one:  # likewise
                return two / (t + 1)
            return tuning.eta(t, start)

        return {
            "start": start,
            "f": objective.value,
            "grad": objective.gradient,
            "lmo": lambda direction: feasible_set.lmo(direction, ties),
            "nep": lambda point: feasible_set.nep(point, ties),
            "beta": beta,
            "eta": eta,
            "step_size": step_size,
            "regularised": lambda gradient, weight, x: feasible_set.regularised(gradient, weight, x, ties),
            "ties": ties,
            "oracles": self,
        }


@dataclass(frozen=True, kw_only=True)
class Traits:
    """What the tolerances and the checks need to know of a method."""

    corrects: bool = False
    keeps_weights: bool = False
    takes_rho: bool = False
    is_stochastic: bool = False


@dataclass(frozen=True, eq=False)
class Method:
    """A module in this package declares these in `METHODS`. The first of `rules` is the default.

    `function` takes what its parameters name, and yields x₁, x₂, … without end.
    `suits` says on which sets the method is defined.
    """

    name: str
    title: str
    rules: tuple[str, ...]
    function: Function
    needs_vertex_start: bool = True
    traits: Traits = Traits()
    suits: Callable[[FeasibleSet], bool] = lambda feasible_set: True
    # Whether it is a user's.
    is_own = False

    @cached_property
    def adapter(self) -> Adapter:
        return Adapter(self.function)

    @cached_property
    def parameters(self) -> frozenset[str]:
        """What it asks for."""
        return frozenset(each.key for each in self.adapter.parameters)

    @property
    def takes_schedules(self) -> bool:
        """Whether a formula in t may be its rule."""
        return "open-loop" in self.rules

    def iterates(self, offered: Mapping[str, Any]) -> Iterator[Iterate]:
        """Its run on any kind of point, such as the prover's symbols."""
        iterates: Iterator[Iterate] = self.adapter.call(offered)
        return iterates

    def run(self, f: Objective, feasible_set: FeasibleSet, x: Vector, tuning: Tuning) -> Iterator[Iterate]:
        """Its run on a problem, in the arithmetic of x."""
        return self.iterates(Oracles(f, feasible_set, x, tuning).by_name())
