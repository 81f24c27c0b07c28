"""ξ, ψ and μ of a polytope."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from flint import fmpq

from fwtheory.constants.psi import Widest, widest_rows
from fwtheory.exact.algebraic import Root
from fwtheory.exact.arrays import Vector
from fwtheory.exact.real import Interval, Number
from fwtheory.sets.polytope import Polytope
from fwtheory.sets.rows import slack_table


@dataclass(frozen=True)
class Conditioning:
    """For a polytope of dimension 1 or more. Row numbers refer to its `inequalities`."""

    polytope: Polytope

    @cached_property
    def closed_form(self) -> tuple[fmpq, Number] | None:
        return self.polytope.known_conditioning()

    @cached_property
    def least_slack(self) -> tuple[fmpq, int, Vector]:
        """ξ, with a row and a vertex that attain it."""
        slacks = slack_table(self.polytope.inequalities, self.polytope.vertices)
        rows, columns = np.nonzero(slacks)
        best = slacks[rows, columns].argmin()
        return slacks[rows[best], columns[best]], int(rows[best]), self.polytope.vertices[columns[best]]

    @cached_property
    def widest(self) -> Widest:
        """ψ², with rows that attain it, or its lower end."""
        return widest_rows(self.polytope.inequalities.normals, self.polytope.dim)

    @property
    def xi(self) -> fmpq:
        return self.closed_form[0] if self.closed_form else self.least_slack[0]

    @property
    def psi_sq(self) -> Root | Interval:
        return self.closed_form[1] if self.closed_form else self.widest.norm_sq

    @cached_property
    def mu_sq(self) -> Root | Interval:
        return self.psi_sq * (1 / self.xi**2)


def conditioning(polytope: Polytope) -> Conditioning | None:
    """Problems that share a polytope share its search."""
    return _shared(polytope) if polytope.dim else None


_shared = lru_cache(maxsize=64)(Conditioning)
