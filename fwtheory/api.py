"""The Python equivalents of the commands. Import them from `fwtheory`."""

import os
from collections.abc import Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any, TypeAlias

from flint import fmpq

from fwtheory.claims.catalogue import catalogue, find_claim
from fwtheory.claims.claim import Claim
from fwtheory.claims.restating import restated
from fwtheory.claims.results import Result, against_expectations
from fwtheory.constants.summary import DEFAULT_SECONDS, summarise
from fwtheory.exact.public import Enclosure, rational_of
from fwtheory.formats.json_file import read_json
from fwtheory.formats.numbers import parse_integer
from fwtheory.formats.problem.reading import ProblemLike
from fwtheory.methods.registry import MethodLike, method_name
from fwtheory.problem import Problem
from fwtheory.proving.request import DEFAULT_STEPS, decide_request
from fwtheory.replaying import replay_witness
from fwtheory.report.baseline import conclude, read_baseline
from fwtheory.report.folder import check_folder
from fwtheory.report.publishing import publish
from fwtheory.verification import PROFILES, verify_claim

PathLike: TypeAlias = str | os.PathLike[str]


def compute_constants(problem: ProblemLike, *, seconds: float = DEFAULT_SECONDS) -> dict[str, Any]:
    """What `fwtheory constants --json` gives, with real values as Enclosures and `x_star` in Fractions."""
    if isinstance(problem, Problem):
        problem = problem.as_given
    converted: dict[str, Any] = _with_enclosures(summarise(problem, seconds))
    if converted.get("x_star") is not None:
        converted["x_star"] = [_fraction(entry) for entry in converted["x_star"]]
    return converted


def _fraction(text: str) -> Fraction:
    return rational_of(fmpq(text))


def _with_enclosures(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    if "lo" in value:
        return Enclosure(_fraction(value["lo"]), _fraction(value["hi"]))
    return {key: _with_enclosures(entry) for key, entry in value.items()}


def verify(
    claim: Claim | str,
    *,
    examples: int = PROFILES["default"],
    seed: int = 0,
    sets: str | Sequence[str] | None = None,
    functions: str | None = None,
    out: PathLike | None = None,
    baseline: PathLike | None = None,
    fail_on_regression: bool = False,
) -> Result:
    """Checks one claim on generated problems. `baseline` and `fail_on_regression` are as for `check`."""
    __tracebackhide__ = True
    check_folder(out)
    earlier = read_baseline(baseline, fail_on_regression)
    examples, seed = parse_integer(examples, "examples", 1, 10**7), parse_integer(seed, "seed", 0, 2**64 - 1)
    result = verify_claim(restated(find_claim(claim), sets, functions), examples=examples, seed=seed)
    if earlier:  # it may be a report on many claims
        earlier = earlier._replace(results=[each for each in earlier.results if each.claim == result.claim])
    conclude("verify", [result], out, earlier, seed=seed, verdict=against_expectations([result]))
    return result


def prove(
    claim: Claim | str | None = None,
    *,
    conjecture: str | None = None,
    assume: str | Sequence[str] = (),
    method: MethodLike | None = None,
    rule: str | None = None,
    steps: int = DEFAULT_STEPS,
    free: str | None = None,
    all_steps: bool = False,
    out: PathLike | None = None,
) -> Result:
    """Proves a claim or a conjecture for every smooth convex f and every set, or refutes it.

    The proof reaches up to `steps`, or with `all_steps` to every t.
    """
    check_folder(out)
    results = decide_request(
        claim,
        conjecture=conjecture,
        assume=assume,
        method=method_name(method),
        rule=rule,
        steps=steps,
        free=free,
        all_steps=all_steps,
    )
    if out is not None:
        publish("prove", results, Path(out), verdict=results[0].verdict)
    return results[0]


def replay(
    witness: Mapping[str, Any] | PathLike, *, claim: Claim | None = None, method: MethodLike | None = None
) -> list[Result]:
    """Decides a witness again, given as an object or a file. `claim` and `method` are for your own."""
    known = {**catalogue(), claim.id: claim} if claim else None
    if isinstance(witness, str | os.PathLike):
        return replay_witness(read_json(Path(witness)), str(witness), known=known, method=method)
    return replay_witness(witness, "witness", known=known, method=method)
