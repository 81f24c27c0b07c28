"""Decides a saved witness again."""

import importlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from fwtheory.checking.reference import result_of
from fwtheory.claims.catalogue import catalogue, find_claim
from fwtheory.claims.claim import Claim
from fwtheory.claims.frames import Run
from fwtheory.claims.results import Result
from fwtheory.claims.validation import require_vertex_start, validated_constants
from fwtheory.claims.witness import case_of
from fwtheory.files.json_file import check_format
from fwtheory.support.errors import InputError

# The module whose `replay(witness, where, files)` decides each other kind of witness.
_REPLAYERS = {"trace": "fwtheory.guard.replaying", "conjecture": "fwtheory.hunt.replaying"}


def replay_witness(
    witness: Any, where: str, files: Iterable[Path] = (), *, known: dict[str, Claim] | None = None
) -> list[Result]:
    """`files` or `known` hold claims from outside the catalogue. A witness never names code to run."""
    if not isinstance(witness, dict) or not isinstance(witness.get("claim"), str):
        raise InputError(f"{where}: not a witness, which is a JSON object with a claim and a problem")
    check_format(witness, where)
    kind = witness.get("kind", "claim")
    if kind == "claim":
        return [_replay_claim(witness, where, known or catalogue(files))]
    if not isinstance(kind, str) or kind not in _REPLAYERS:
        raise InputError(f"{where}: kind: expected one of claim, {', '.join(_REPLAYERS)}")
    results: list[Result] = importlib.import_module(_REPLAYERS[kind]).replay(witness, where, files)
    return results


def _replay_claim(witness: dict[str, Any], where: str, known: dict[str, Claim]) -> Result:
    try:
        claim = find_claim(witness["claim"], known)
    except InputError as error:
        raise InputError(
            f"{where}: claim: {witness['claim']!r} is not in the catalogue; add its file with --load"
        ) from error
    case = case_of(witness, where)
    if case.problem is None or claim.float_constants:
        return result_of(Run(claim, case))
    run = Run(claim, case, constants=validated_constants(case.problem, where))
    require_vertex_start(case.problem, run.method_name, where)
    return result_of(run)
