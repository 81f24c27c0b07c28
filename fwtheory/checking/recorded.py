"""Judges iterates that were saved to a file: `fwtheory check --trace`."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
from flint import fmpq

from fwtheory.claims.catalogue import catalogue
from fwtheory.claims.claim import Claim
from fwtheory.claims.results import Result, overall
from fwtheory.claims.validation import require_vertex_start, validated_constants
from fwtheory.conformance.examination import METHODS, conforming_rule, examine
from fwtheory.conformance.guarantees import NEEDS_MORE, TraceRun, claims_about, schedule_of
from fwtheory.conformance.scoreboard import Scoreboard, begins_well
from fwtheory.conformance.witness import fault_witness
from fwtheory.exact.arrays import Matrix, floats, rational, same
from fwtheory.files.trace import RecordedTrace, read_trace
from fwtheory.methods.dicg import suits_dicg
from fwtheory.methods.registry import find_method
from fwtheory.methods.rules import RULES
from fwtheory.problem import Problem
from fwtheory.support.errors import InputError, NotApplicable, Undecided
from fwtheory.traces.checks import FEASIBLE, START, Findings, step_checks
from fwtheory.traces.trace import TAKES_RHO, Trace

_LARGEST_ENTRY = fmpq(10) ** 100
# Covers the rounding of an eigensolver, so that the β is valid.
_EIGENVALUE_MARGIN = 1 + 2.0**-46

_Pair = tuple[str, str | None]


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
    pairs = _methods_and_rules(problem, claims or [], method, rule, where)
    trace, findings = _best_fit(_readings(problem, recorded, pairs, claims or []))
    judged = claims or claims_about(trace.method, trace.rule, catalogue().values())
    conformance, guarantees = results_on(trace, findings, judged)
    guarantees = [result for result in guarantees if claims or NEEDS_MORE not in result.skipped]
    if len(pairs) > 1:
        name = " ".join(filter(None, (trace.method, trace.rule)))
        conformance[0].message = f"read as {name}" + (", which fits longest" if findings.fault else "")
    if claims and overall(guarantees) == "not-applicable" and not findings.fault:
        return guarantees  # legal steps are no pass for the claim that was asked about
    return guarantees + conformance if claims else conformance + guarantees


def results_on(
    trace: Trace, findings: Findings, claims: Sequence[Claim]
) -> tuple[list[Result], list[Result]]:
    """Those on conformance, and those on the claims."""
    board = Scoreboard((START, FEASIBLE, *step_checks(trace.method, trace.rule)), claims)
    board.add(trace, findings)
    if findings.fault:
        board.witnesses[findings.fault.check] = fault_witness(trace, findings.fault)
    for claim in claims if begins_well(trace, findings) else ():
        board.judge(claim, trace)
    guarantees = board.claim_results()
    for result in guarantees if trace.exact is not None else ():
        result.evidence, result.evidence_note = "exact", ""
    return board.check_results(), guarantees


def _starting_at_first_row(problem: Problem, recorded: RecordedTrace) -> Problem:
    first, polytope = recorded.points[0], problem.polytope
    vertex = polytope.nep(first)
    is_vertex = (abs(vertex - first) <= recorded.radii[0]).all()
    return replace(problem, start=vertex if is_vertex else polytope.project(first))


def _methods_and_rules(
    problem: Problem, claims: Sequence[Claim], method: str | None, rule: str | None, where: str
) -> list[_Pair]:
    """Those that the arguments allow, the stricter rules first."""
    if method is not None:
        given = method, conforming_rule(method, rule)
    elif rule is not None and rule not in RULES:
        raise InputError(f"unknown rule {rule!r}; the rules are {', '.join(RULES)}")
    pairs = [
        pair for claim in claims for name, rules in claim.methods.items() for pair in _pairs(name, rules)
    ]
    pairs = [
        pair for pair in pairs if pair[0] in METHODS and method in (None, pair[0]) and rule in (None, pair[1])
    ]
    if not pairs and method is not None:
        pairs = [given]
    elif not pairs:  # nearly any run fits `descent`, so it is never a guess
        pairs = [pair for name in METHODS for pair in _pairs(name, find_method(name).rules)]
        pairs = [pair for pair in pairs if (pair[1] == rule if rule else pair[1] != "descent")]
    if not problem.polytope.is_vertex(problem.start):
        if all(find_method(name).needs_vertex_start for name, _ in pairs):
            require_vertex_start(problem, pairs[0][0], where)
        pairs = [pair for pair in pairs if not find_method(pair[0]).needs_vertex_start]
    if not (pairs := [pair for pair in pairs if pair[0] != "dicg" or suits_dicg(problem.polytope)]):
        raise NotApplicable("dicg needs a set {x : Ax = b, 0 ≤ x ≤ 1} whose vertices are all 0-1")
    return sorted(pairs, key=lambda pair: (pair[1] == "descent", pair[1] == "safeguarded"))


def _pairs(method: str, rules: Sequence[str]) -> list[_Pair]:
    return [(method, rule) for rule in rules] if rules else [(method, None)]


def _readings(
    problem: Problem, recorded: RecordedTrace, pairs: list[_Pair], claims: list[Claim]
) -> Iterator[Trace]:
    points, radii = floats(recorded.points), floats(recorded.radii)
    radius = float(np.linalg.norm(radii, axis=1).max())
    # Few digits may hide single precision, whose errors gather over the steps.
    is_single = radius > 0 and bool((np.abs(points - _single(points)) <= radii).all())
    inside = recorded.exact and all(map(problem.polytope.contains, recorded.points))
    is_exact = inside and same(recorded.points[0], problem.start)
    for method, rule in pairs:
        for variant in _with_each_beta(problem, uses_beta=rule == "short" or method.startswith("nep")):
            trace = Trace(problem=variant, method=method, rule=rule, points=points)
            # Numbers such as 0.5 are short because they are exact, if they fit a rule that fixes the step.
            if not radius or rule not in ("descent", "safeguarded"):
                yield _scheduled(replace(trace, exact=recorded.points if is_exact else None), claims)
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
