"""Runs the guard on a faulty code, without shrinking. The tests and benchmarks/guard_faults.py share it."""

from fwtheory.claims.catalogue import catalogue
from fwtheory.guard.session import Plan, Session
from fwtheory.guard.subjects import Subject
from fwtheory.strategies.dyadic import usable_sets


def session(faulty, seed):
    plan = Plan(method=faulty.method, rule=faulty.rule, sets=usable_sets(faulty.method, None), seed=seed)
    return Session(Subject(faulty, timeout=None), plan, catalogue().values())


def first_catch(faulty, seed):
    """The number of the first problem that fails at the default budget, and its check. None for a miss."""
    for number, tried in enumerate(session(faulty, seed).attempts(), start=1):
        if tried.findings.fault:
            return number, tried.findings.fault.check
    return None
