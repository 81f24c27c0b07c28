"""`check` from its options to its answer, within a budget of time."""

import importlib
import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from fwtheory.checking.answer import Answer
from fwtheory.checking.recorded import check_recorded
from fwtheory.checking.reference import check_reference
from fwtheory.checking.request import Request, make_request
from fwtheory.checking.verdicts import unreached
from fwtheory.claims.claim import Claim
from fwtheory.claims.results import Result
from fwtheory.constants.summary import DEFAULT_SECONDS
from fwtheory.files.problem.reading import ProblemLike
from fwtheory.report.folder import check_folder
from fwtheory.report.publishing import publish
from fwtheory.support.budget import Budget, check_seconds, within
from fwtheory.support.errors import Undecided
from fwtheory.traces.checks import STATEMENTS, STEP

__all__ = ["DEFAULT_SECONDS", "answer", "inquire"]


def inquire(
    problem: ProblemLike,
    claim: Claim | str | None = None,
    *,
    method: str | None = None,
    rule: str | None = None,
    steps: int | None = None,
    trace: object = None,
    seconds: float = DEFAULT_SECONDS,
    conjecture: str | None = None,
    assume: str | Sequence[str] = (),
    sets: str | Sequence[str] | None = None,
    rate_factor: float | None = None,
    out: str | os.PathLike[str] | None = None,
) -> list[Result]:
    """Checks one claim or conjecture on a problem, or all claims that should hold.

    With `trace`, an array or a file, it judges that run. With `out`, it also writes a report there.
    """
    check_folder(out)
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
        rate_factor=rate_factor,
    )
    found = answer(request, seconds)
    if out is not None:
        publish("check", found.results, Path(out), **found.details())
    return found.results


def answer(request: Request, seconds: float) -> Answer:
    check_seconds(seconds)
    for name in ("scipy.linalg", "scipy.optimize"):  # or each forked process would import them anew
        importlib.import_module(name)
    found, is_recorded = Answer(request), request.trace is not None
    for claim in request.claims if request.is_named or not is_recorded else ():
        found.add(unreached(claim))

    def work() -> Iterator[object]:
        # What this process finds out is inherited by those that it starts for the single tasks.
        return (check_recorded if is_recorded else check_reference)(request, Budget(seconds))

    try:
        for item in within(seconds, work, "checking"):
            found.add(item)
    except Undecided as cause:
        if is_recorded and not found.has_conformance:
            found.add(Result(STEP, "undecided", "numerical", title=STATEMENTS[STEP], message=str(cause)))
    return found
