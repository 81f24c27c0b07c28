"""The tightest cases that long hunts have found, which `verify` replays."""

import inspect
from functools import partial
from importlib.resources import files
from pathlib import Path
from typing import Any

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Claim
from fwtheory.claims.witness import case_of
from fwtheory.formats.json_file import read_json
from fwtheory.strategies.drawing import digest


def corpus_file(claim: Claim) -> Path:
    return Path(str(files("fwtheory.bounds"))) / "corpus" / f"{claim.id.replace('/', '--')}.json"


def corpus_of(claim: Claim) -> list[Case]:
    return [case_of(case, str(corpus_file(claim))) for case in _saved(claim).get("cases", ())]


def was_hunted(claim: Claim) -> bool:
    """Whether the corpus comes from this very statement. Any change to it makes this false."""
    return bool(_saved(claim).get("statement") == fingerprint(claim))


def fingerprint(claim: Claim) -> str:
    definitions = {name: value for name, value in claim.definitions.items() if not _is_code(value)}
    hypotheses = [text for text, _ in claim.assumes], claim.hypotheses, claim.conditions, claim.sets
    return digest((claim.relations, hypotheses, sorted(definitions.items()), dict(claim.methods))).hex()


def _is_code(value: object) -> bool:
    """Its repr holds an address, which differs from run to run."""
    return inspect.isroutine(value) or isinstance(value, partial)


def _saved(claim: Claim) -> dict[str, Any]:
    return read_json(path) if (path := corpus_file(claim)).exists() else {}
