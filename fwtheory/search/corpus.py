"""The tightest cases that long hunts have found, which `verify` replays."""

from importlib.resources import files
from pathlib import Path
from typing import Any

import sympy

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Claim, Free
from fwtheory.claims.witness import case_of
from fwtheory.formats.json_file import read_json
from fwtheory.strategies.drawing import digest

_TUNING_THE_METHOD = ("eta", "rho", "oracle_error")


def corpus_file(claim: Claim) -> Path:
    return Path(str(files("fwtheory.bounds"))) / "corpus" / f"{claim.id.replace('/', '--')}.json"


def corpus_of(claim: Claim) -> list[Case]:
    return [case_of(case, str(corpus_file(claim))) for case in _saved(claim).get("cases", ())]


def was_hunted(claim: Claim) -> bool:
    """Whether the corpus comes from this very statement. Any change to it makes this false."""
    return bool(_saved(claim).get("statement") == fingerprint(claim))


def fingerprint(claim: Claim) -> str:
    hypotheses = [text for text, _ in claim.assumes], claim.hypotheses, claim.conditions, claim.sets
    return digest((claim.relations, hypotheses, _formulas_used(claim), dict(claim.methods))).hex()


def _formulas_used(claim: Claim) -> list[tuple[str, object]]:
    """Not those that serve only the proof, and no code, whose repr differs from run to run."""
    stated = sympy.Tuple(*claim.relations, *claim.hypotheses, *claim.conditions)
    waiting = [*_TUNING_THE_METHOD, *map(str, stated.free_symbols)]
    used: dict[str, object] = {}
    while waiting:
        name = waiting.pop()
        value = claim.definitions.get(name)
        if name in used or not isinstance(value, sympy.Basic | Free):
            continue
        used[name] = value
        if isinstance(value, sympy.Basic):
            waiting.extend(map(str, value.free_symbols))
    return sorted(used.items())


def _saved(claim: Claim) -> dict[str, Any]:
    return read_json(path) if (path := corpus_file(claim)).exists() else {}
