"""A problem: a set, an objective and a start."""

from dataclasses import dataclass
from typing import Any, cast

from flint import fmpq

from fwtheory.exact.arrays import Scalar, Vector, to_json
from fwtheory.objectives.base import Objective
from fwtheory.objectives.sparse import SMALL_SIDE
from fwtheory.runtime.errors import NotApplicable
from fwtheory.sets.base import FeasibleSet
from fwtheory.sets.own import OWN
from fwtheory.sets.polytope import Polytope

# The version of saved problems, witnesses and results.
FORMAT = 1


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """`beta` and `alpha` are valid constants to use in place of the computed ones.

    `planted` is an optimum known by construction. It spares the solver, and is verified, not trusted.
    `notes` tell the user what reading mended, and what looks unintended.
    """

    feasible_set: FeasibleSet
    objective: Objective
    start: Vector
    beta: fmpq | None = None
    alpha: fmpq | None = None
    planted: Vector | None = None
    start_given: bool = True
    notes: tuple[str, ...] = ()

    @property
    def polytope(self) -> Polytope:
        if not self.feasible_set.is_polytope:
            raise NotApplicable("the set is not a polytope")
        return cast(Polytope, self.feasible_set)

    @property
    def has_own_parts(self) -> bool:
        """Whether its set or its objective is a user's Python object."""
        return self.feasible_set.family == OWN or self.objective.is_own

    @property
    def is_wide_and_sparse(self) -> bool:
        """Whether its Hessian is never formed, so that its constants come from floats alone."""
        return self.objective.is_sparse and len(self.start) > SMALL_SIDE

    def gap_at(self, x: Vector) -> Scalar:
        """The Frank-Wolfe gap, in the arithmetic of x."""
        return (gradient := self.objective.gradient(x)) @ (x - self.feasible_set.lmo(gradient))

    def describe(self) -> dict[str, Any]:
        """The content of a problem file."""
        given = {"start": self.start, "beta": self.beta, "alpha": self.alpha}
        return {
            "format": FORMAT,
            "set": self.feasible_set.describe(),
            "objective": self.objective.describe(),
            **{key: to_json(value) for key, value in given.items() if value is not None},
        }

    @property
    def as_given(self) -> "Problem":
        """Without what was filled in for a user to read."""
        return self

    def __repr__(self) -> str:
        return f"load_problem({self.describe()})"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """Hypothesis would print the fields of a dataclass, which cannot be pasted."""
        printer.text(repr(self))
