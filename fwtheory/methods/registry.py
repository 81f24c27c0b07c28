"""Looks up methods and rules by the names that users type."""

from functools import cache

from fwtheory.methods.base import Method
from fwtheory.support.discovery import declared
from fwtheory.support.errors import InputError


@cache
def all_methods() -> dict[str, Method]:
    return {method.name: method for methods in declared("fwtheory.methods", "METHODS") for method in methods}


def find_method(name: str) -> Method:
    if name not in all_methods():
        raise InputError(f"unknown method {name!r}; the methods are {', '.join(all_methods())}")
    return all_methods()[name]


def rule_for(method: Method, rule: str | None) -> str | None:
    """`rule` if the method has it, and the method's default in place of None."""
    if rule is None:
        return method.rules[0] if method.rules else None
    if rule not in method.rules:
        known = f"its rules are {', '.join(method.rules)}" if method.rules else "it takes no step rule"
        raise InputError(f"{method.name} has no rule {rule!r}; {known}")
    return rule
