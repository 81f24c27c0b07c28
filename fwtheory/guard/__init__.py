"""Tests other Frank-Wolfe codes: each step against its method, and the run against the bounds."""

from fwtheory.guard.task import Task
from fwtheory.guard.testing import check_oracle, check_solver, guard, parametrize_with_checks

__all__ = ["Task", "check_oracle", "check_solver", "guard", "parametrize_with_checks"]
