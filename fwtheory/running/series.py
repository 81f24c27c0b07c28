"""The values of an expression along a finished run, from the frames on which claims are judged."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import sympy

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Claim
from fwtheory.claims.frames import EndOfRun, Run, Step
from fwtheory.claims.own_variables import own_names
from fwtheory.claims.quantities import NAMES
from fwtheory.claims.symbols import rho
from fwtheory.claims.views.base import known
from fwtheory.exact.arrays import is_exact
from fwtheory.exact.public import array_of, public_number
from fwtheory.exact.real import Real
from fwtheory.formats.text import quoted
from fwtheory.formulas.compiling import EXACT
from fwtheory.formulas.notation import quantity
from fwtheory.formulas.parsing import parse_term
from fwtheory.formulas.vectors import Blurred, is_vector, norm
from fwtheory.methods.base import Iterate
from fwtheory.methods.registry import find_method
from fwtheory.runtime import extensions
from fwtheory.runtime.errors import Cause, InputError, NotApplicable, Undecided

# A claim brings the definitions that its symbols need, so the expression is put into one, beside this.
_OTHER_SIDE = quantity("other_side_of_a_series", "no value is asked of it", signed=True)


def series_of(expression: Any, case: Case, iterates: Sequence[Iterate], constants: Any) -> Any:
    """One entry for each step from t = 1, or one row where the expression is a vector."""
    term = _term(expression, str(case.method))
    claim = Claim(
        id="series",
        statement=sympy.Le(norm(term) if is_vector(term) else term, _OTHER_SIDE, evaluate=False),
        where={_OTHER_SIDE: sympy.Integer(0)},
        methods={case.method: [case.rule] if case.rule else []},
        tightness=None,
    )
    run = Run(claim, case, constants=constants, iterates=iterates)
    run.step_rules = {**run.step_rules, "rho": _rho}
    values: list[Any] = []
    why_undefined = "the run has no step"
    for step in run.steps():
        try:
            values.append(_value(term, step))
        except EndOfRun:
            break
        except NotApplicable as error:
            values.append(None)
            why_undefined = str(error)
        except Undecided as error:
            raise InputError(f"series: {quoted(str(expression))} at t = {step.t}: {error}") from None
    defined = next((value for value in values if value is not None), None)
    if defined is None:
        raise InputError(f"series: {quoted(str(expression))} has no value on this run: {why_undefined}")
    if run.arithmetic is not EXACT:
        return np.array([np.nan * defined if value is None else value for value in values], dtype=float)
    if is_vector(term):
        return np.array([np.full(len(defined), None) if value is None else value for value in values])
    return array_of(values)


def _term(expression: Any, method: str) -> Any:
    if isinstance(expression, sympy.Expr):
        return expression
    extensions.modules()  # an installed package may add a name
    names = {**NAMES, "rho": rho, **own_names(find_method(method), [expression])}
    return parse_term(expression, "series", names, "h*(t+1)")


def _rho(step: Step) -> Any:
    return known(step.move.rho, "the method has no ρ")


def _value(term: Any, step: Step) -> Any:
    if not is_vector(term):
        number = step.evaluate(term)
        if step.arithmetic is not EXACT:
            return number
        return public_number(number.at(1) if isinstance(number, Real) else number)
    vector = step.evaluate_vector(term)
    if isinstance(vector, Blurred):
        raise Undecided(Cause.OUTSIDE_MODEL, "the vector is irrational; run with exact=False")
    return array_of([public_number(entry) for entry in vector]) if is_exact(vector) else vector
