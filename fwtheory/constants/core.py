"""The constants of a problem that is solved in rationals."""

from collections.abc import Callable, Collection, Sequence
from functools import cached_property
from typing import Any

from flint import fmpq

from fwtheory.constants import growth_bounds
from fwtheory.constants.audit import Audit
from fwtheory.constants.conditioning import Conditioning, conditioning
from fwtheory.constants.d_star import Cover, least_cover
from fwtheory.constants.entry import Constant
from fwtheory.constants.interface import ProblemConstants, declared_by
from fwtheory.constants.mass_shift import least_mass_shift
from fwtheory.constants.refining import Stepwise
from fwtheory.constants.solution import Solution
from fwtheory.constants.table import TABLE
from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.problem import Problem


class Constants(Solution, ProblemConstants):
    """Takes the table's `exact` way. A `Real` is quick at effort 0, and searches further at a higher one."""

    def __init__(self, problem: Problem) -> None:
        Solution.__init__(self, problem)
        ProblemConstants.__init__(self, declared_by(problem))

    def way_to(self, entry: Constant) -> Callable[[Any], Any] | None:
        return entry.exact

    @cached_property
    def cover(self) -> Stepwise[Cover]:
        """Given an effort, D*² with vertices that attain it."""
        return Stepwise(lambda effort, known: least_cover(self, effort, known))

    @cached_property
    def quick_alpha(self) -> fmpq | None:
        """A valid α that takes no search, or 0. None where f is constant on the set."""
        if growth_bounds.is_constant(self):
            return None
        return growth_bounds.lower_bound(self, 0)

    @property
    def polytope_conditioning(self) -> Conditioning | None:
        return conditioning(self.problem.polytope)

    @property
    def face_conditioning(self) -> Conditioning | None:
        return conditioning(self.face)

    def least_shift(self, atoms: Matrix, weights: Vector, optimum: Vector) -> Vector:
        return least_mass_shift(self.problem.polytope, atoms, weights, optimum)

    def audit(self, names: Collection[str], visited: Sequence[Vector] = ()) -> None:
        for name in names:
            if name == "nearest_optimum":
                self._audit.run(Audit.nearest_optima, visited)
            elif name in TABLE and (check := TABLE[name].audit):
                self._audit.run(check, visited)

    @cached_property
    def _audit(self) -> Audit:
        return Audit(self)
