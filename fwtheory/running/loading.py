"""Problems and cases as a user's own code holds them."""

from collections.abc import Mapping
from dataclasses import fields
from functools import cached_property
from typing import Any

from flint import fmpq

from fwtheory.claims.case import Case
from fwtheory.claims.witness import case_of
from fwtheory.formats.json_file import check_keys
from fwtheory.formats.problem import reading
from fwtheory.problem import Problem
from fwtheory.running.constants import constants_of
from fwtheory.runtime.errors import NotApplicable, Undecided


class _WithBeta(Problem):
    """A problem that gives no β. Reading `beta` finds the one that its runs use."""

    @staticmethod
    def of(given: Problem) -> Problem:
        shown = object.__new__(_WithBeta)
        values = {each.name: getattr(given, each.name) for each in fields(given) if each.name != "beta"}
        vars(shown).update(values, _given=given)
        return shown

    @cached_property
    def beta(self) -> fmpq | None:
        try:
            found: fmpq = constants_of(self.as_given).beta
        except (NotApplicable, Undecided):
            return None
        return found

    @property
    def as_given(self) -> Problem:
        given: Problem = vars(self).get("_given", self)  # a copy with other fields stands for itself
        return given

    def describe(self) -> dict[str, Any]:
        return Problem.describe(self.as_given)


def load_problem(problem: reading.ProblemLike) -> Problem:
    """From a file, or from a dict of the same form that may hold Fractions and NumPy arrays.

    In a dict, the set and the objective may be drawn ones, or Python objects. FILE.py:NAME names such a dict.
    """
    loaded = reading.load_problem(problem)
    return loaded if loaded.beta is not None else _WithBeta.of(loaded)


def load_case(case: Mapping[str, Any]) -> Case:
    """A case as a failing `@given` test prints it."""
    check_keys(case, "case", [], ["problem", "method", "rule", "steps", "ties", "inputs"])
    return case_of(dict(case), "case")
