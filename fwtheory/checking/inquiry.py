"""`check` from its options to its answer, within a budget of time."""

import importlib
import itertools
import os
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from fwtheory.checking.answer import Answer
from fwtheory.checking.recorded import check_recorded
from fwtheory.checking.reference import check_reference
from fwtheory.checking.request import Request, make_request
from fwtheory.checking.verdicts import without_run
from fwtheory.claims.claim import Claim
from fwtheory.claims.results import Result, result_of
from fwtheory.constants.summary import DEFAULT_SECONDS
from fwtheory.formats.problem.reading import ProblemLike, runs_code
from fwtheory.methods.registry import MethodLike
from fwtheory.problem import Problem
from fwtheory.report.baseline import conclude, read_baseline
from fwtheory.report.folder import check_folder
from fwtheory.report.paper import check_figure, save_figure
from fwtheory.runtime.budget import LATE, Budget, check_seconds, read_within, within
from fwtheory.runtime.errors import Cause, Undecided
from fwtheory.runtime.ledger import Ledger
from fwtheory.traces.checks import STATEMENTS, STEP

__all__ = ["DEFAULT_SECONDS", "NO_FIGURE", "answer", "check"]

NO_FIGURE = "no figure was saved, since no step of a run was judged"
_checks_so_far = itertools.count()


def check(
    problem: ProblemLike,
    claim: Claim | str | Sequence[Claim | str] | None = None,
    *,
    method: MethodLike | Sequence[MethodLike] | None = None,
    rule: str | None = None,
    steps: int | None = None,
    trace: object = None,
    seconds: float = DEFAULT_SECONDS,
    conjecture: str | None = None,
    assume: str | Sequence[str] = (),
    sets: str | Sequence[str] | None = None,
    functions: str | None = None,
    oracle_error: str | None = None,
    rate_factor: float | None = None,
    inexact_correction: bool = False,
    rho: str | float | None = None,
    lazy_factor: float | None = None,
    own_estimate: bool = False,
    precision: str | None = None,
    data_digits: int | None = None,
    out: str | os.PathLike[str] | None = None,
    figure: str | os.PathLike[str] | None = None,
    baseline: str | os.PathLike[str] | None = None,
    fail_on_regression: bool = False,
) -> list[Result]:
    """Checks claims or a conjecture on a problem, or all claims that should hold.

    With `trace`, an array or a file, it judges that run. With `out`, it also writes a report there.
    `figure` names a PDF, SVG or PNG file for the plot. `baseline` is the `out` of an earlier check: what is
    worse than there gives a warning, or with `fail_on_regression` an AssertionError.
    """
    __tracebackhide__ = True
    check_folder(out)
    check_figure(figure)
    earlier = read_baseline(baseline, fail_on_regression)
    request = make_request(
        problem,
        claim,
        method=method,
        rule=rule,
        steps=steps,
        trace=trace,
        conjecture=conjecture,
        assume=assume,
        sets=sets,
        functions=functions,
        oracle_error=oracle_error,
        rate_factor=rate_factor,
        inexact_correction=inexact_correction,
        rho=rho,
        lazy_factor=lazy_factor,
        own_estimate=own_estimate,
        precision=precision,
        data_digits=data_digits,
    )
    found = answer(request, seconds)
    if figure is not None:
        if plot := found.plot:
            save_figure(plot, Path(figure))
        else:
            warnings.warn(NO_FIGURE, stacklevel=2)
    conclude("check", found.results, out, earlier, **found.details())
    return found.results


def answer(request: Request, seconds: float) -> Answer:
    check_seconds(seconds)
    _import_for_repeated_checks()
    budget = Budget(seconds)
    try:
        request = _with_problem(request, budget)
    except Undecided as cause:
        return _closed(_opened(request, cause), request, cause)
    found = _opened(request, Undecided(Cause.OUT_OF_TIME, LATE))

    def work() -> Iterator[object]:
        # What this process finds out is inherited by those that it starts for the single tasks.
        return (check_reference if request.trace is None else check_recorded)(request, budget)

    try:
        for item in within(budget.left, work, "checking"):
            found.add(item)
    except Undecided as cause:
        return _closed(found, request, cause)
    return found


def _import_for_repeated_checks() -> None:
    """A single small check may never need SciPy. In a series, each forked process would import it anew."""
    if next(_checks_so_far):
        importlib.import_module("scipy.linalg")
        importlib.import_module("scipy.optimize")


def _with_problem(request: Request, budget: Budget) -> Request:
    if isinstance(request.source, Problem):
        return request
    if runs_code(request.source):  # a user's objects may not pickle, so they are made in this process
        return replace(request, source=request.problem)
    return replace(request, source=read_within(budget, lambda: request.problem))


def _opened(request: Request, cause: Undecided) -> Answer:
    """Each claim that was asked about is open for this cause, until its own result comes."""
    found = Answer(request)
    for question in request.questions if request.is_named or request.trace is None else ():
        found.add(request.marked(question, without_run(question.claim, cause)))
    return found


def _closed(found: Answer, request: Request, cause: Undecided) -> Answer:
    """Work that was cut short is no pass for steps that it never reached."""
    if request.trace is not None and not found.has_conformance:
        ledger = Ledger.without_decision(cause, "run")
        found.add(result_of(ledger, claim=STEP, evidence="numerical", title=STATEMENTS[STEP]))
    return found
