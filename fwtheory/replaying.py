"""Decides a saved witness again, by its kind."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from fwtheory.checking import saved
from fwtheory.checking.verdicts import result_of
from fwtheory.claims.catalogue import catalogue
from fwtheory.claims.claim import Claim
from fwtheory.claims.frames import Run
from fwtheory.claims.results import Result, overall
from fwtheory.claims.validation import require_extreme_start, validated
from fwtheory.claims.witness import case_of, claim_in
from fwtheory.constants import Constants
from fwtheory.formats.json_file import check_format
from fwtheory.guard.saved_reply import decide_reply
from fwtheory.methods.registry import all_methods
from fwtheory.proving.checker.replaying import replay_certificate
from fwtheory.runtime.errors import InputError

_KINDS = ("claim", "conjecture", "trace", "certificate", *saved.KINDS)
_DID_NOT_RECUR = "the violation that the file records did not recur"


def replay_witness(
    witness: Any, where: str, files: Iterable[Path] = (), *, known: dict[str, Claim] | None = None
) -> list[Result]:
    """`files` or `known` hold claims from outside the catalogue. A witness never names code to run."""
    if not isinstance(witness, dict) or not isinstance(witness.get("claim"), str):
        raise InputError(f"{where}: not a witness, which is a JSON object with a claim and a problem")
    check_format(witness, where)
    # Taken for a claim's, another implementation's witness would be replayed on the reference.
    if (kind := witness.get("kind", None if "dtype" in witness else "claim")) not in _KINDS:
        raise InputError(f"{where}: kind: expected one of {', '.join(_KINDS)}")

    def claim() -> Claim:
        return claim_in(witness, where, known or catalogue(files))

    if kind == "certificate":
        return [replay_certificate(witness, where, claim())]
    results = _decide(witness, kind, where, claim)
    if "violation" in witness and overall(results) == "holds":
        return [replace(each, message=each.message or _DID_NOT_RECUR) for each in results]
    return results


def _decide(witness: dict[str, Any], kind: str, where: str, claim: Callable[[], Claim]) -> list[Result]:
    if kind in saved.KINDS:
        return saved.decide_saved(witness, where, claim)
    # Only the witness of another implementation names the precision of its iterates.
    if kind == "trace" or (kind == "conjecture" and "dtype" in witness):
        return decide_reply(witness, where, claim)
    return [_run_again(claim(), witness, where)]


def _run_again(claim: Claim, witness: dict[str, Any], where: str) -> Result:
    case = case_of(witness, where)
    if claim.is_plain_run and case.method not in (None, *all_methods()):
        raise InputError(f"{where}: method: expected one of {', '.join(all_methods())}")
    if claim.needs_problem and case.problem is None:
        raise InputError(f"{where}: problem: missing, and {claim.id} is about one")
    if not claim.needs_problem and case.problem is not None:
        raise InputError(f"{where}: problem: given, but {claim.id} is about none")
    if case.problem is None or (claim.setting and claim.setting.in_floats):
        return result_of(Run(claim, case))
    run = Run(claim, case, constants=validated(Constants(case.problem), where))
    require_extreme_start(case.problem, run.method_name, where)
    return result_of(run)
