"""Decides a saved witness again, by its kind."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from fwtheory.checking import saved
from fwtheory.checking.verdicts import result_of
from fwtheory.claims.catalogue import catalogue
from fwtheory.claims.claim import Claim
from fwtheory.claims.frames import Run
from fwtheory.claims.recurrence import recurrence_of
from fwtheory.claims.results import Result, overall
from fwtheory.claims.validation import require_extreme_start, validated
from fwtheory.claims.witness import case_of, claim_in
from fwtheory.constants import Constants
from fwtheory.formats.json_file import check_format
from fwtheory.formats.text import quoted
from fwtheory.guard.oracles import ORACLES
from fwtheory.guard.saved_reply import decide_reply
from fwtheory.guard.solvers import SOLVER
from fwtheory.methods.registry import (
    ANY,
    MethodLike,
    all_methods,
    files_named_by,
    find_method,
    known_method,
    loaded_method,
    method_name,
    plain_name,
)
from fwtheory.proving.checker.all_steps import replay_all_steps
from fwtheory.proving.checker.replaying import replay_certificate
from fwtheory.proving.checker.sequences import prove_lemma
from fwtheory.proving.running import objection, runs_of
from fwtheory.runtime.errors import InputError

_KINDS = ("claim", "conjecture", "trace", "certificate", *saved.KINDS)
_DID_NOT_RECUR = "the violation that the file records did not recur"


def replay_witness(
    witness: Any,
    where: str,
    files: Iterable[Path] = (),
    *,
    known: Mapping[str, Claim] | None = None,
    method: MethodLike | None = None,
) -> list[Result]:
    """`files` or `known` hold claims from outside the catalogue, and `method` is a user's own.

    A witness never names code to run.
    """
    if not isinstance(witness, dict) or not isinstance(witness.get("claim"), str):
        raise InputError(f"{where}: not a witness, which is a JSON object with a claim and a problem")
    check_format(witness, where)
    # Taken for a claim's, another implementation's witness would be replayed on the reference.
    if (kind := witness.get("kind", None if "dtype" in witness else "claim")) not in _KINDS:
        raise InputError(f"{where}: kind: expected one of {', '.join(_KINDS)}")

    def claim() -> Claim:
        return claim_in(witness, where, known or catalogue([*files, *files_named_by(method)]))

    if kind == "certificate" and "conjecture" not in witness:  # it is about the claim's own methods
        if method is not None and (name := method_name(method)) not in claim().methods:
            raise InputError(f"{where}: method: {claim().id} is not about {plain_name(name)}")
    elif method is not None:
        witness = {**witness, "method": _given_method(method_name(method), witness, where)}
    elif _is_about_own_method(witness):
        witness = {**witness, "method": _saved_method(witness, where, claim)}

    if kind == "certificate" and (recurrence := recurrence_of(lemma := claim())):
        return [prove_lemma(lemma, recurrence)]
    if kind == "certificate" and "all_steps" in witness:
        return [_replayed_for_all_steps(witness, where, claim())]
    if kind == "certificate":
        return [replay_certificate(witness, where, claim())]
    results = _decide(witness, kind, where, claim)
    if "violation" in witness and overall(results) == "holds":
        return [replace(each, message=each.message or _DID_NOT_RECUR) for each in results]
    return results


def _replayed_for_all_steps(certificate: Mapping[str, Any], where: str, claim: Claim) -> Result:
    """A file cannot show that its cited lines were tested, so they are tested again."""
    result = replay_all_steps(certificate, where, claim)
    if not result.rests_on:
        return result
    return objection(claim, runs_of(claim)) or result


def _is_about_own_method(witness: dict[str, Any]) -> bool:
    saved = witness.get("method")
    return isinstance(saved, str) and saved not in (*all_methods(), ANY.name, *ORACLES, SOLVER)


def _given_method(name: str, witness: dict[str, Any], where: str) -> str:
    """Any function may stand for the user's method that was saved, such as a mended copy of it."""
    if name == witness.get("method") or (_is_about_own_method(witness) and find_method(name).is_own):
        return name
    raise InputError(
        f"{where}: method: it is about {quoted(str(witness.get('method')))}, and not about {name}"
    )


def _saved_method(witness: dict[str, Any], where: str, claim: Callable[[], Claim]) -> str:
    """The name by which this process knows it."""
    saved: str = witness["method"]
    if witness.get("kind", "claim") == "claim" and "conjecture" not in witness:
        stated = claim()
        if saved in stated.methods or not stated.is_plain_run:  # a setting may have players of its own
            return saved
        for name in stated.methods:
            if plain_name(name) == plain_name(saved):
                return str(name)
    if method := loaded_method(plain_name(saved)) or known_method(saved):
        return method.name
    raise InputError(
        f"{where}: method: expected one of {', '.join(all_methods())}, not {quoted(saved)};"
        " give a method of your own again, with --method FILE.py:FUNCTION or --load FILE.py"
    )


def _decide(witness: dict[str, Any], kind: str, where: str, claim: Callable[[], Claim]) -> list[Result]:
    if kind in saved.KINDS:
        return saved.decide_saved(witness, where, claim)
    # Only the witness of another implementation names the precision of its iterates.
    if kind == "trace" or (kind == "conjecture" and "dtype" in witness):
        return decide_reply(witness, where, claim)
    return [_run_again(claim(), witness, where)]


def _run_again(claim: Claim, witness: dict[str, Any], where: str) -> Result:
    case = case_of(witness, where)
    if claim.is_plain_run and case.method is not None and known_method(case.method) is None:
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
