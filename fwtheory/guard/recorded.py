"""Judges iterates that were saved to a file: `fwtheory check --trace`."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
from flint import fmpq

from fwtheory.checking import require_vertex_start, validated_constants
from fwtheory.claims.catalogue import catalogue
from fwtheory.claims.claim import Claim
from fwtheory.claims.results import Result
from fwtheory.errors import InputError, NotApplicable, Undecided
from fwtheory.exact.arrays import Matrix, floats, rational, same
from fwtheory.files.trace import RecordedTrace, read_trace
from fwtheory.guard.checks import FEASIBLE, START, Findings, step_checks
from fwtheory.guard.conformance import METHODS, conforming_rule, examine
from fwtheory.guard.guarantees import TraceRun, claims_about, schedule_of
from fwtheory.guard.scoreboard import Scoreboard, begins_well
from fwtheory.guard.trace import TAKES_RHO, Trace
from fwtheory.guard.witness import fault_witness
from fwtheory.methods.dicg import suits_dicg
from fwtheory.methods.registry import find_method
from fwtheory.methods.rules import RULES
from fwtheory.problem import Problem

_LARGEST_ENTRY = fmpq(10) ** 100
# Covers the rounding of an eigensolver, so that the β is valid.
_EIGENVALUE_MARGIN = 1 + 2.0**-46


def check_trace(
    problem: Problem,
    path: Path,
    claims: list[Claim] | None,
    *,
    method: str | None = None,
    rule: str | None = None,
    steps: int | None = None,
    where: str = "problem",
    start_given: bool = True,
) -> list[Result]:
    """What the arguments leave open is read from the iterates: the first reading that they fit is taken."""
    validated_constants(problem, where)
    if problem.polytope.dim == 0:
        raise NotApplicable("the set is a single point")
    recorded = read_trace(path, len(problem.start), start=problem.start)
    if steps is not None:
        recorded = RecordedTrace(recorded.points[: steps + 1], recorded.radii[: steps + 1])
    if abs(recorded.points).max() > _LARGEST_ENTRY:
        raise InputError(f"{path}: holds a number beyond 1e100")
    if not start_given:
        problem = _starting_at_first_row(problem, recorded)
    pairs = _methods_and_rules(problem, claims, method, rule, where)
    trace, findings = _best_fit(_readings(problem, recorded, pairs, claims or []))
    judged = claims or claims_about(trace.method, trace.rule, catalogue().values())
    conformance, guarantees = results_on(trace, findings, judged, keep_all=bool(claims))
    if len(pairs) > 1:
        name = " ".join(filter(None, (trace.method, trace.rule)))
        conformance[0].message = f"read as {name}" + (", which fits longest" if findings.fault else "")
    return guarantees + conformance if claims else conformance + guarantees


def results_on(
    trace: Trace, findings: Findings, claims: Sequence[Claim], *, keep_all: bool
) -> tuple[list[Result], list[Result]]:
    """Those on conformance, and those on the claims."""
    board = Scoreboard((START, FEASIBLE, *step_checks(trace.method, trace.rule)), claims)
    board.add(trace, findings)
    if findings.fault:
        board.witnesses[findings.fault.check] = fault_witness(trace, findings.fault)
    for claim in claims if begins_well(trace, findings) else ():
        board.judge(claim, trace)
    guarantees = board.claim_results(keep_all=keep_all)
    for result in guarantees if trace.exact is not None else ():
        result.evidence, result.evidence_note = "exact", ""
    return board.check_results(), guarantees


def _starting_at_first_row(problem: Problem, recorded: RecordedTrace) -> Problem:
    first, polytope = recorded.points[0], problem.polytope
    vertex = polytope.nep(first)
    is_vertex = (abs(vertex - first) <= recorded.radii[0]).all()
    return replace(problem, start=vertex if is_vertex else polytope.project(first))


def _methods_and_rules(
    problem: Problem, claims: list[Claim] | None, method: str | None, rule: str | None, where: str
) -> list[tuple[str, str | None]]:
    if rule is not None and rule not in RULES:
        raise InputError(f"unknown rule {rule!r}; the rules are {', '.join(RULES)}")
    about = {
        name: rules for claim in claims or () for name, rules in claim.methods.items() if name in METHODS
    }
    if method is not None:
        default = conforming_rule(method, rule)
        require_vertex_start(problem, method, where)
        if method == "dicg" and not suits_dicg(problem.polytope):
            raise NotApplicable("dicg needs a set {x : Ax = b, 0 ≤ x ≤ 1} whose vertices are all 0-1")
        return [(method, each) for each in (about.get(method) if rule is None else None) or [default]]
    offered = about or {name: find_method(name).rules for name in METHODS}
    pairs = [
        (name, each) for name, rules in offered.items() for each in rules or [None] if rule in (None, each)
    ]
    if not pairs:
        raise NotApplicable(f"the claim is not about the rule {rule}")
    from_vertex = problem.polytope.is_vertex(problem.start)
    usable = [
        (name, each)
        for name, each in pairs
        if (from_vertex or not find_method(name).needs_vertex_start)
        and (name != "dicg" or suits_dicg(problem.polytope))
    ]
    if not usable:
        require_vertex_start(problem, pairs[0][0], where)
        raise NotApplicable("the set does not suit the method")
    # Nearly any run fits `descent`, so it is never a guess. A line search is also safeguarded.
    telling = [pair for pair in usable if pair[1] != "descent" or rule or about]
    return sorted(telling, key=lambda pair: (pair[1] == "descent", pair[1] == "safeguarded"))


def _readings(
    problem: Problem, recorded: RecordedTrace, pairs: list[tuple[str, str | None]], claims: list[Claim]
) -> Iterator[Trace]:
    points, radii = floats(recorded.points), floats(recorded.radii)
    radius = float(np.linalg.norm(radii, axis=1).max())
    # Few digits may hide single precision, whose errors gather over the steps.
    is_single = radius > 0 and bool((np.abs(points - _single(points)) <= radii).all())
    inside = recorded.exact and all(map(problem.polytope.contains, recorded.points))
    starts_there = same(recorded.points[0], problem.start)
    for method, rule in pairs:
        for variant in _with_each_beta(problem, uses_beta=rule == "short" or method.startswith("nep")):
            trace = Trace(problem=variant, method=method, rule=rule, points=points)
            # Numbers such as 0.5 are short because they are exact, if they make a legal run as they stand.
            yield _scheduled(
                replace(trace, exact=recorded.points if inside and starts_there else None), claims
            )
            if radius:
                blurred = replace(trace, radius=radius, dtype="float32" if is_single else "float64")
                yield _scheduled(blurred, claims)


def _single(points: Matrix) -> Matrix:
    with np.errstate(over="ignore"):
        return points.astype(np.float32)


def _with_each_beta(problem: Problem, *, uses_beta: bool) -> Iterator[Problem]:
    """Where the problem gives none, a code has most likely used the largest eigenvalue of the Hessian."""
    yield problem
    if uses_beta and problem.beta is None:
        hessian = np.array([problem.objective.curvature(axis) for axis in np.eye(len(problem.start))])
        if (largest := np.linalg.eigvalsh(hessian)[-1]) > 0:
            yield replace(problem, beta=rational(largest * _EIGENVALUE_MARGIN))


def _scheduled(trace: Trace, claims: list[Claim]) -> Trace:
    """With the ρ that the claim prescribes, if it does."""
    for claim in claims if trace.method in TAKES_RHO else ():
        if "rho" in claim.definitions and not callable(claim.definitions["rho"]) and not claim.allows_search:
            with suppress(NotApplicable, Undecided):
                return replace(trace, rho=np.array(schedule_of(TraceRun(claim, trace))))
    return trace


def _best_fit(readings: Iterator[Trace]) -> tuple[Trace, Findings]:
    """The first reading without a fault, or else the one whose fault comes latest."""
    best: tuple[Trace, Findings] | None = None
    for trace in readings:
        findings = examine(trace)
        if findings.fault is None:
            return trace, findings
        if best is None or _progress(trace, findings) > _progress(*best):
            best = trace, findings
    assert best is not None
    return best


def _progress(trace: Trace, findings: Findings) -> tuple[float, float]:
    """A fault counts only if the recording's own rounding cannot explain it."""
    return trace.radius, (findings.fault.step or 0) if findings.fault else math.inf
