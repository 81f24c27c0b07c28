"""Decides a counterexample to a conjecture again, from its file alone."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from fwtheory.checking.reference import result_of
from fwtheory.claims.conjecture import Conjecture
from fwtheory.claims.frames import Run
from fwtheory.claims.judge import judge
from fwtheory.claims.results import Result
from fwtheory.claims.tally import Tally
from fwtheory.claims.validation import require_vertex_start, validated_constants
from fwtheory.claims.witness import case_of
from fwtheory.conformance.guarantees import TraceRun
from fwtheory.conformance.witness import claim_witness
from fwtheory.guard.replaying import trace_in
from fwtheory.hunt.implementation import EVIDENCE_NOTE
from fwtheory.support.errors import InputError


def replay(witness: dict[str, Any], where: str, files: Iterable[Path] = ()) -> list[Result]:
    conjecture = _conjecture_in(witness, where)
    # Only the witness of another implementation names the precision of its iterates.
    decide = _recorded if "dtype" in witness else _rerun
    return [conjecture.labelled(decide(conjecture, witness, where))]


def _conjecture_in(witness: dict[str, Any], where: str) -> Conjecture:
    method, rule, conditions = witness.get("method"), witness.get("rule"), witness.get("assume", [])
    if not (isinstance(method, str) and isinstance(rule, str | None) and isinstance(conditions, list)):
        raise InputError(f"{where}: expected a method and a rule by name, and a list under assume")
    try:
        return Conjecture.parse(witness.get("conjecture"), conditions, method, rule)
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def _rerun(conjecture: Conjecture, witness: dict[str, Any], where: str) -> Result:
    case = case_of(witness, where)
    if case.problem is None:
        raise InputError(f"{where}: problem: missing")
    constants = validated_constants(case.problem, where)
    require_vertex_start(case.problem, conjecture.method, where)
    return result_of(Run(conjecture.claim, case, constants=constants, exact_steps=True))


def _recorded(conjecture: Conjecture, witness: dict[str, Any], where: str) -> Result:
    trace, tally = trace_in(witness, where), Tally(conjecture.claim)
    if not len(trace.points):
        raise InputError(f"{where}: iterates: there are none")
    tally.add(judge(TraceRun(conjecture.claim, trace)))
    return replace(tally.result(witness=claim_witness), evidence="numerical", evidence_note=EVIDENCE_NOTE)
