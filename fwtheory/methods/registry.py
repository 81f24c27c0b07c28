"""Looks up methods and rules by the names that users type."""

import inspect
import itertools
import re
from functools import cache
from pathlib import Path
from typing import Any, NoReturn, TypeAlias

from fwtheory.exact.arrays import Scalar, is_exact
from fwtheory.formulas.schedules import Schedule, parse_schedule
from fwtheory.methods.adapter import Function, unwrapped
from fwtheory.methods.base import Method, Traits, Tuning
from fwtheory.methods.own import name_of_function, own_method
from fwtheory.methods.rules import RULES, StepRule, open_loop
from fwtheory.runtime import extensions
from fwtheory.runtime.discovery import declared
from fwtheory.runtime.errors import InputError, NotApplicable

# A name, FILE.py:FUNCTION or a generator function.
MethodLike: TypeAlias = str | Function


def _no_reference() -> NoReturn:
    raise NotApplicable("the method any has no reference run")


ANY = Method("any", "some first-order method", ("descent",), _no_reference, needs_vertex_start=False)
# Users' methods. Claims, cases and saved files hold only the name.
_OWN: dict[str, Method] = {}


@cache
def all_methods() -> dict[str, Method]:
    """The built-in ones."""
    listed = (each for methods in declared("fwtheory.methods", "METHODS") for each in methods)
    return {method.name: method for method in listed if isinstance(method, Method)}


def known_method(name: str) -> Method | None:
    """A built-in method, one that was given as a function, or one of an extension."""
    return all_methods().get(name) or _OWN.get(name) or loaded_method(name)


def loaded_method(name: str) -> Method | None:
    """The generator function of this name in an extension."""
    for function in extensions.offered(name):
        if callable(function) and inspect.isgeneratorfunction(unwrapped(function)):
            return _own_method(function)
    return None


def method_name(given: Any) -> Any:
    """For where a user gives a method, perhaps as a function or as FILE.py:FUNCTION: the name it goes by.

    None stays None. This may run a file, so never pass it text from a data file.
    """
    if callable(given):
        return _own_method(given).name
    if extensions.names_code(given):
        return _own_method(extensions.load_named(given), origin=given).name
    if isinstance(given, str) and given not in all_methods() and (method := loaded_method(given)):
        return method.name
    return given


def files_named_by(method: object) -> list[Path]:
    """The file of FILE.py:FUNCTION, in which claims about the method often stand."""
    if not extensions.names_code(method):
        return []
    return [Path(str(method).rpartition(":")[0])]


def plain_name(name: str) -> str:
    """Without the mark that tells two functions of one name apart, which holds in one process only."""
    return name.partition("#")[0]


def find_method(name: str) -> Method:
    if not isinstance(name, str):
        raise InputError(f"method: expected a name or a generator function, not {type(name).__name__}")
    if name == ANY.name:
        raise InputError(f"only guard and check --trace take the method 'any'; {_the_methods()}")
    if (method := known_method(name)) is None:
        raise InputError(f"unknown method {name!r}; {_the_methods()}, and your own as FILE.py:FUNCTION")
    return method


def _the_methods() -> str:
    return f"the methods are {', '.join(all_methods())}"


def _own_method(function: Function, origin: str = "") -> Method:
    if not callable(function):
        raise InputError(f"{origin}: is not a function")
    for method in _OWN.values():
        if method.function == function:
            return method
    name = plain = name_of_function(function)
    copies = itertools.count(2)
    while name in _OWN or name in all_methods() or name == ANY.name:
        name = f"{plain}#{next(copies)}"
    _OWN[name] = own_method(name, function)
    return _OWN[name]


def examined_method(name: str) -> Method:
    """For iterates from outside, whose method may be unnamed."""
    if name == ANY.name:
        return ANY
    if (method := known_method(name)) is None:
        raise InputError(f"unknown method {name!r}; {_the_methods()} and any")
    return method


def traits_of(name: str) -> Traits:
    """None of them, for what is not a built-in method: a bare oracle, a user's method or an unnamed one."""
    return all_methods()[name].traits if name in all_methods() else Traits()


def rule_for(method: Method, rule: str | None) -> str | None:
    """`rule` in its normal form, if the method has it, and the method's default in place of None."""
    if rule is None:
        return method.rules[0] if method.rules else None
    if rule in method.rules:
        return rule
    if method.takes_schedules and _is_formula(rule):
        return normal_rule(rule)
    formulas = ", and formulas in t" if method.takes_schedules else ""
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
