"""Looks up methods and rules by the names that users type."""

import re
from functools import cache
from typing import NoReturn

from fwtheory.exact.arrays import Scalar, is_exact
from fwtheory.formulas.schedules import Schedule, parse_schedule
from fwtheory.methods.base import Method, Tuning
from fwtheory.methods.rules import RULES, StepRule, open_loop
from fwtheory.runtime.discovery import declared
from fwtheory.runtime.errors import InputError, NotApplicable
from fwtheory.traces.checks import Traits


@cache
def all_methods() -> dict[str, Method]:
    return {method.name: method for methods in declared("fwtheory.methods", "METHODS") for method in methods}


def find_method(name: str) -> Method:
    if name not in all_methods():
        cause = "only guard and check --trace take the method" if name == ANY.name else "unknown method"
        raise InputError(f"{cause} {name!r}; the methods are {', '.join(all_methods())}")
    return all_methods()[name]


def _no_reference(*_: object) -> NoReturn:
    raise NotApplicable("the method any has no reference run")


ANY = Method("any", "some first-order method", ("descent",), _no_reference, needs_vertex_start=False)


def examined_method(name: str) -> Method:
    """For iterates from outside, whose method may be unnamed."""
    if name != ANY.name and name not in all_methods():
        raise InputError(f"unknown method {name!r}; the methods are {', '.join(all_methods())} and any")
    return all_methods().get(name, ANY)


def traits_of(name: str) -> Traits:
    """None of them, for what is not a reference method: a bare oracle, or an unnamed method."""
    return all_methods()[name].traits if name in all_methods() else Traits()


def rule_for(method: Method, rule: str | None) -> str | None:
    """`rule` in its normal form, if the method has it, and the method's default in place of None."""
    if rule is None:
        return method.rules[0] if method.rules else None
    if rule in method.rules:
        return rule
    if "open-loop" in method.rules and _is_formula(rule):
        return normal_rule(rule)
    formulas = ", and formulas in t" if "open-loop" in method.rules else ""
    known = f"its rules are {', '.join(method.rules)}{formulas}" if method.rules else "it takes no step rule"
    raise InputError(f"{method.name} has no rule {rule!r}; {known}")


def normal_rule(rule: str) -> str:
    """Of any method. A formula loses its spaces, and one that equals 2/(t+1) becomes `open-loop`."""
    if rule in RULES:
        return rule
    if not _is_formula(rule):
        raise InputError(f"unknown rule {rule!r}; the rules are {', '.join(RULES)}, and formulas in t")
    schedule = parse_schedule(rule)
    return "open-loop" if schedule.same_as(parse_schedule("2/(t+1)")) else schedule.text


def _is_formula(rule: object) -> bool:
    return isinstance(rule, str) and not re.fullmatch(r"([a-zA-Z_][-a-zA-Z_ ]+)?", rule)


def schedule_of_rule(rule: str | None) -> Schedule | None:
    """None for a named rule, under which η_t is 2/(t+1)."""
    return None if rule is None or rule in RULES else parse_schedule(rule)


def step_rule(rule: str | None) -> StepRule:
    """Under a formula the step is η_t, which `Tuning.eta` must then take from the schedule."""
    return RULES.get(rule or "", open_loop)


def tuning_for(rule: str | None, beta: Scalar) -> Tuning:
    """For a run in either arithmetic."""
    if (schedule := schedule_of_rule(rule)) is None:
        return Tuning(beta, step_rule(rule))
    return Tuning(beta, eta=lambda t, x: schedule.exact(t) if is_exact(x) else schedule.approximate(t))
