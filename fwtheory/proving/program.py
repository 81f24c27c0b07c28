"""The three semidefinite programs over a model, solved by Clarabel."""

from typing import NamedTuple

import clarabel
import numpy as np
from scipy import sparse

from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.proving.checker.terms import is_signed
from fwtheory.proving.constraints import constraints_of
from fwtheory.proving.model import Model

# A ratio that has no largest value is cut off where the run is this large beside the bound.
_LARGEST_SIZE = 3000.0
_NEGLIGIBLE = 1e-13


class Solved(NamedTuple):
    """`multipliers` are those of the rows and then of the equations. `value` is NaN if the solver failed."""

    value: float
    solution: Vector
    multipliers: Vector


class Program:
    """`slack` is the goal's, over its largest factor `scale`. It is `bound` less `actual`."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.names, self.rows, self.equations = constraints_of(model)
        self.scale = max(map(abs, model.goal.slack.values()))
        slack = {name: factor / self.scale for name, factor in model.goal.slack.items()}
        self.slack = model.form(slack)
        unit = model.plan.unit or {
            name: factor for name, factor in model.goal.slack.items() if factor > 0 and not is_signed(name)
        }
        self.bound = model.form({name: factor / self.scale for name, factor in unit.items()})
        self.actual = self.bound - self.slack
        self._entries = len(self.slack) - len(model.numbers)
        self._size = model.solution(np.eye(model.size), np.ones(len(model.numbers)))

    @property
    def is_assumed(self) -> Vector:
        """By row. An assumption may be an equation, and so is given no margin."""
        return np.array([name.startswith("assumed") for name in self.names], dtype=bool)

    def drop_idle_rows(self) -> Vector:
        """A number that only loosens rows, at no cost, makes them useless. Gives the columns left."""
        while True:
            numbers = self.rows[:, self._entries :]
            is_free = (np.abs(self.slack[self._entries :]) < _NEGLIGIBLE) & (numbers > -_NEGLIGIBLE).all(
                axis=0
            )
            idle = (numbers[:, is_free] > _NEGLIGIBLE).any(axis=1)
            if not idle.any():
                return np.concatenate([np.ones(self._entries, dtype=bool), ~is_free])
            self.names, self.rows = np.array(self.names)[~idle].tolist(), self.rows[~idle]

    def least_slack(self) -> Solved:
        """Over runs of size 1. Its multipliers leave a matrix whose least eigenvalue is that slack."""
        used = self.drop_idle_rows()
        found = self._solve(-self.slack, self._size * used, self.rows, is_size_fixed=True, used=used)
        return found._replace(value=-found.value)

    def worst_ratio(self) -> Solved:
        """The largest actual/bound."""
        weight = self.bound.max() if self.bound.max() > 0 else 1.0
        size = self.bound / weight + self._size / _LARGEST_SIZE**2
        is_fixed = self.model.plan.unit is not None  # the ratio may then be negative
        found = self._solve(self.actual, size, self.rows, is_size_fixed=is_fixed, limited=True)
        return found._replace(value=found.value / weight, multipliers=found.multipliers / weight)

    def widest_margin(self, ratio: float) -> Solved:
        """The run of size 1 with actual/bound above `ratio` that keeps farthest from every limit."""
        rows = np.vstack([self.rows, self.actual - ratio * self.bound])
        margins = np.append(~self.is_assumed, True) * 1.0
        return self._solve(0 * self.slack, self._size, rows, is_size_fixed=True, margins=margins)

    def _solve(
        self,
        gain: Vector,
        size: Vector,
        rows: Matrix,
        *,
        is_size_fixed: bool = False,
        limited: bool = False,
        used: Vector | None = None,
        margins: Vector | None = None,
    ) -> Solved:
        """Maximises `gain`, or else the margin, for a `size` of 1 or at most 1."""
        used = np.ones(len(gain), dtype=bool) if used is None else used
        count, numbers = int(used.sum()), int(used.sum()) - self._entries
        limits = [size, self._size / _LARGEST_SIZE] if limited else [size]
        # Clarabel's triangle has its off-diagonal entries times √2.
        stretch = np.where(self._size[used] == 1, 1.0, np.sqrt(2))
        cone = sparse.diags(-stretch).tocsr()[np.r_[self._entries : count, : self._entries]]
        dense = np.vstack([-self.equations, *limits, -rows])[:, used]
        matrix = sparse.vstack([sparse.csr_matrix(dense), cone])
        right = np.zeros(matrix.shape[0])
        right[len(self.equations) :][: len(limits)] = 1
        cost = -gain[used]
        if margins is not None:
            points = np.arange(self.model.size) < len(self.model.points)
            inside = self.model.solution(np.diag(points * 1.0), np.ones(numbers))
            column = np.concatenate([0 * right[: -len(rows) - count], margins, np.roll(inside, numbers)])
            matrix, cost = sparse.hstack([matrix, column[:, None]]), np.append(cost, -1)
        fixed = len(self.equations) + is_size_fixed
        cones = [
            clarabel.ZeroConeT(fixed),
            clarabel.NonnegativeConeT(len(dense) - fixed + numbers),
            clarabel.PSDTriangleConeT(self.model.size),
        ]
        no_curvature = sparse.csc_matrix((len(cost), len(cost)))
        found = clarabel.DefaultSolver(no_curvature, cost, matrix.tocsc(), right, cones, _settings()).solve()
        solution, duals = np.zeros(len(gain)), np.array(found.z)
        solution[used] = found.x[:count]
        multipliers = np.append(duals[len(dense) - len(rows) : len(dense)], duals[: len(self.equations)])
        failed = "Infeasible" in str(found.status) or not np.isfinite([*solution, *multipliers]).all()
        return Solved(np.nan if failed else -found.obj_val, solution, multipliers)


def _settings() -> clarabel.DefaultSettings:
    settings = clarabel.DefaultSettings()
    settings.verbose = settings.chordal_decomposition_enable = False
    settings.max_threads = 1  # the same answer on every run, and no threads in a process that forks
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = 1e-9
    return settings
