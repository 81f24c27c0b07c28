"""Runs the guard on a code without shrinking. The tests and benchmarks/guard_*.py share it."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from fwtheory.claims.catalogue import catalogue
from fwtheory.conformance.examination import conforming_rule
from fwtheory.guard.plan import plan_for
from fwtheory.guard.session import Session
from fwtheory.guard.subjects import Subject


class Entry(NamedTuple):
    """A code and how it is declared. `checks` are the last words of those that may catch a faulty one."""

    name: str
    code: Callable
    method: str
    rule: str | None = None
    checks: str = ""
    options: Mapping = {}

    def plan(self, **options):
        rule = None if self.method in ("lmo", "nep", "solver") else conforming_rule(self.method, self.rule)
        return plan_for(self.method, rule, {**self.options, **options})

    def session(self, *, with_bounds=False, **options):
        claims = catalogue().values() if with_bounds else []
        return Session(Subject(self.code, timeout=None), self.plan(**options), claims)

    def first_catch(self, seed):
        """The number of the first problem that fails at the default budget and its check, or None."""
        for number, tried in enumerate(self.session(seed=seed).attempts(), start=1):
            if tried.findings.fault:
                return number, tried.findings.fault.check.rpartition("/")[2]
        return None
