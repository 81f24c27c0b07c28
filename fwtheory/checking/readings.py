"""Which method, rule and β a trace is read with, where the user left them open."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypeAlias

import numpy as np
import sympy

from fwtheory.checking.request import Request
from fwtheory.claims.claim import Claim
from fwtheory.claims.symbols import t
from fwtheory.claims.tightness import written_out
from fwtheory.conformance.closed_forms import closed_form
from fwtheory.conformance.examination import METHODS, conforming_rule, examine, is_own_method
from fwtheory.conformance.guarantees import TraceRun, schedule_of
from fwtheory.conformance.step_sizes import RULES_WITH_BETA
from fwtheory.constants import Constants
from fwtheory.constants.enclosed import EnclosedConstants, suits_rationals
from fwtheory.exact.arrays import Vector, exact, rational, same
from fwtheory.formats.recording import RecordedTrace
from fwtheory.methods.registry import ANY, examined_method, normal_rule, traits_of
from fwtheory.problem import Problem
from fwtheory.runtime.errors import InputError, NotApplicable, Undecided
from fwtheory.traces.checks import CORRECTION, FEASIBLE, Fault, Findings, Habits
from fwtheory.traces.declared import rho_values
from fwtheory.traces.trace import Trace

Pair: TypeAlias = tuple[str, str | None]

# Most runs fit these, so they are a guess only where no stricter rule fits even the first steps.
_LENIENT = ("backtracking", "sufficient", "descent")
_FIRST_STEPS = 3
# Covers the rounding of an eigensolver, so that the β is valid.
_EIGENVALUE_MARGIN = 1 + 2.0**-46
_ALL_DIGITS = 2.0**-48


def possible_pairs(request: Request) -> list[Pair]:
    """The methods and rules that the options allow, the stricter rules first."""
    method, rule = request.method, request.rule
    pairs = _pairs_of(request.claims[0], method, rule) if request.is_named else []
    if not pairs and method is not None:
        pairs = [(method, conforming_rule(method, rule))]
    for name in sorted(METHODS, key=lambda name: name != "fw") if not pairs else ():
        rules: Sequence[str | None] = examined_method(name).rules or (None,)
        with suppress(InputError):
            pairs += [(name, conforming_rule(name, rule))] if rule else [(name, each) for each in rules]
    misfits = [request.habits.misfit(*pair) for pair in pairs]
    if all(misfits):
        raise InputError(misfits[0])
    pairs = [pair for pair, misfit in zip(pairs, misfits, strict=True) if not misfit]
    feasible_set = request.problem.feasible_set
    if not (suited := [pair for pair in pairs if examined_method(pair[0]).suits(feasible_set)]):
        raise NotApplicable(f"{pairs[0][0]} is not defined on this set")
    order = ("safeguarded", *_LENIENT)
    return sorted(suited, key=lambda pair: order.index(pair[1]) if pair[1] in order else -1)


def _pairs_of(claim: Claim, method: str | None, rule: str | None) -> list[Pair]:
    names = [name for name in claim.methods if method in (None, name)]
    names = [name for name in names if name in METHODS or is_own_method(name)]
    eta = claim.definitions.get("eta")
    if isinstance(eta, sympy.Basic) and names and "open-loop" in examined_method(names[0]).rules:
        formula = written_out(eta, claim.definitions)
        if formula.free_symbols - {t} or "open-loop" not in claim.methods[names[0]]:
            raise NotApplicable(f"{claim.id} sets its own steps, and says nothing of given iterates")
        return [(name, normal_rule(str(formula))) for name in names]
    if rule is not None:
        return [(name, rule) for name in names if claim.allows(name, rule)]
    return [(name, each) for name in names for each in claim.methods[name] or (conforming_rule(name, None),)]


def as_recorded(problem: Problem, recorded: RecordedTrace, method: str, habits: Habits) -> Trace:
    """With the tolerance that the recording's digits call for."""
    assert recorded.points is not None
    points, radii, _ = recorded.points
    row_radii = np.sqrt(np.einsum("ij,ij->i", radii, radii))
    radius = float(row_radii.max())
    if radius <= _ALL_DIGITS * math.sqrt(np.einsum("ij,ij->i", points, points).max()):
        radius = 0.0
    # Few digits may hide single precision, whose errors gather over the steps.
    with np.errstate(over="ignore"):
        is_single = radius > 0 and bool((np.abs(points - points.astype(np.float32)) <= radii).all())
    return Trace(
        problem=problem,
        method=method,
        rule=None,
        points=points,
        habits=habits,
        rho=rho_values(habits.rho, len(points)) if habits.rho else None,
        radius=radius,
        radii=row_radii,
        dtype="float32" if is_single else "float64",
        known=EnclosedConstants(problem),
    )


def best_fit(
    request: Request, plain: Trace, recorded: RecordedTrace, pairs: list[Pair]
) -> tuple[Trace, Findings]:
    """The first reading without a fault, or else the one whose fault comes latest."""
    best: tuple[Trace, Findings] | None = None
    for trace in _readings(request, plain, recorded, pairs):
        is_guess = trace.rule in _LENIENT and not request.rule and not request.is_named
        if is_guess and best and _progress(*best)[1] > _FIRST_STEPS:
            break
        findings = examine(trace)
        if findings.fault is None:
            return trace, findings
        if best is None or (_progress(trace, findings) > _progress(*best) and not is_guess):
            best = trace, findings
    assert best is not None
    return best


def _progress(trace: Trace, findings: Findings) -> tuple[float, float]:
    """A fault counts only if the recording's own rounding cannot explain it."""
    return _is_blurred(trace), (findings.fault.step or 0) if findings.fault else math.inf


def _is_blurred(trace: Trace) -> bool:
    return bool(trace.radius or trace.data_error) or trace.dtype != "float64"


def _readings(request: Request, plain: Trace, recorded: RecordedTrace, pairs: list[Pair]) -> Iterator[Trace]:
    problem, rationals = plain.problem, recorded.points and recorded.points.exact
    if rationals is not None and not (
        suits_rationals(problem)
        and same(rationals[0], exact(problem.start))
        and all(map(problem.polytope.contains, rationals))
    ):
        rationals = None
    betas, is_blurred = _Betas(plain), _is_blurred(plain)
    for method, rule in pairs:
        uses_beta = rule in RULES_WITH_BETA or method.startswith(("nep", "lazy"))
        uses_beta |= "beta" in examined_method(method).parameters
        for variant in betas if uses_beta else [problem]:
            trace = plain.reread(problem=variant, method=method, rule=rule, traits=traits_of(method))
            if request.is_named:
                trace = _scheduled(trace, request.claims[0])
            for gaps in _reported_gaps(recorded) if method == ANY.name else [None]:
                # Numbers such as 0.5 are exact, if they fit a rule that fixes the step.
                if not is_blurred or (rule not in ("safeguarded", *_LENIENT) and method != ANY.name):
                    yield trace.reread(
                        radius=0.0, data_error=0.0, dtype="float64", exact=rationals, gaps=gaps
                    )
                if is_blurred:
                    yield trace.reread(gaps=gaps)


class _Betas:
    """The problem with each β that a code has likely used, where it gives none. Each is found on demand."""

    def __init__(self, trace: Trace) -> None:
        self._trace = trace
        self._found: list[Problem] = []
        self._upcoming = self._candidates()

    def __iter__(self) -> Iterator[Problem]:
        yield from list(self._found)
        for problem in self._upcoming:
            self._found.append(problem)
            yield problem

    def _candidates(self) -> Iterator[Problem]:
        problem = self._trace.problem
        if problem.beta is not None:
            yield problem
            return
        least = self._trace.constants.beta
        if suits_rationals(problem):  # the reference's, which is a short number
            yield replace(problem, beta=Constants(problem).beta)
        yield replace(problem, beta=least)
        hessian = problem.objective.float_hessian(len(problem.start))
        if hessian.is_diagonal:
            largest = float(hessian.diagonal.max())
        else:
            largest = float(hessian.eigenvalues(np.arange(hessian.size), np.zeros((0, hessian.size))).max())
        if largest > float(least):
            yield replace(problem, beta=rational(largest * _EIGENVALUE_MARGIN))


def _reported_gaps(recorded: RecordedTrace) -> list[Vector | None]:
    """Those with all their digits. A log may put a gap in the row after its point."""
    if (column := recorded.values.get("gap")) is None:
        return [None]
    if (column.radii > _ALL_DIGITS * np.nanmax(np.abs(column.numbers), initial=0)).any():
        return [None]
    return [column.numbers, np.append(column.numbers[1:], np.nan)]


def _scheduled(trace: Trace, claim: Claim) -> Trace:
    """With the ρ that the claim prescribes, if it does and the code declares none."""
    if trace.habits.rho:
        return trace
    rho = claim.definitions.get("rho")
    if trace.traits.takes_rho and isinstance(rho, sympy.Basic) and not claim.allows_search:
        constants = Constants(trace.problem) if suits_rationals(trace.problem) else None
        with suppress(NotApplicable, Undecided):
            return trace.reread(rho=np.array(schedule_of(TraceRun(claim, trace, constants=constants))))
    return trace


def other_habit(trace: Trace, fault: Fault) -> str:
    """Names a declaration under which all the steps of a corrective method fit."""
    if fault.check != CORRECTION or trace.habits.inexact_correction:
        return ""
    if examine(trace.reread(habits=replace(trace.habits, inexact_correction=True))).fault is not None:
        return ""
    return "the steps fit an inexact inner solver; if that is intended, declare it with --inexact-correction"


def other_rule(trace: Trace, fault: Fault) -> str:
    """Names a rule that all the steps fit, where the given one fails from the outset."""
    if fault.check == FEASIBLE or not 0 < (fault.step or 0) <= _FIRST_STEPS:
        return ""
    for rule in sorted(examined_method(trace.method).rules, key=("safeguarded", *_LENIENT).__contains__):
        if rule not in (trace.rule, "descent") and examine(trace.reread(rule=rule)).fault is None:
            if rule in ("safeguarded", *_LENIENT) and (formula := closed_form([trace])):
                return formula.lower().removesuffix(".")
            return f"the steps do not fit the rule {trace.rule}, and do fit --rule {rule}"
    return ""
