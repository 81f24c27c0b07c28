"""Searches for a counterexample to a claim or a conjecture, or else for the tightest case."""

import os
from collections.abc import Sequence
from pathlib import Path

from fwtheory.claims.claim import Claim
from fwtheory.claims.results import Result
from fwtheory.guard.subjects import Target
from fwtheory.hunt.directing import DEFAULT_SECONDS, run_hunt
from fwtheory.hunt.request import Request
from fwtheory.methods.registry import MethodLike
from fwtheory.report.folder import check_folder
from fwtheory.report.publishing import publish
from fwtheory.runtime.extensions import loading

__all__ = ["hunt"]


def hunt(
    claim: Claim | str | None = None,
    *,
    conjecture: str | None = None,
    assume: str | Sequence[str] = (),
    method: MethodLike | None = None,
    rule: str | None = None,
    sets: str | Sequence[str] | None = None,
    functions: str | None = None,
    oracle_error: str | None = None,
    implementation: Target | None = None,
    load: str | os.PathLike[str] | None = None,
    seconds: float = DEFAULT_SECONDS,
    trials: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    out: str | os.PathLike[str] | None = None,
) -> Result:
    """Hunts a Claim or its id, or else a `conjecture` about a `method` under the conditions in `assume`.

    The result is "violated" with a `witness`, or "holds" with the `tightness` and the `tightest` case found.
    Ctrl-C returns the result so far.

    sets: the families of sets to which the hunt is confined.
    functions: "nonconvex" asks about every β-smooth f.
    oracle_error: a formula for how far a conjecture's oracle may miss the least value.
    implementation: a function, "MODULE:FUNCTION" or a command, as for the guard, in place of the reference.
    load: a Python file with more claims, methods or sets.
    trials: ends the hunt after about this many cases. With one worker, the result is then reproducible.
    workers: by default one a core. `scheduler` is the address of a Dask cluster to use instead.
    out: a folder for the report and the witness.
    """
    check_folder(out)
    request = Request(
        claim=claim,
        conjecture=conjecture,
        assume=[assume] if isinstance(assume, str) else list(assume),
        method=method,
        rule=rule,
        sets=sets,
        functions=functions,
        oracle_error=oracle_error,
        load=[] if load is None else [Path(load)],
        implementation=implementation,
    )
    with loading(request.load):
        found = run_hunt(
            request, seconds=seconds, trials=trials, seed=seed, workers=workers, scheduler=scheduler
        )
        if out is not None:
            publish("hunt", [found.result], Path(out), seed=seed, **found.details)
    return found.result
