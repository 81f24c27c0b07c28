"""The tightest cases that long hunts have found, which `verify` replays."""

from importlib.resources import files
from pathlib import Path

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Claim
from fwtheory.claims.witness import case_of
from fwtheory.files.json_file import read_json


def corpus_file(claim: Claim) -> Path:
    return Path(str(files("fwtheory.bounds"))) / "corpus" / f"{claim.id.replace('/', '--')}.json"


def corpus_of(claim: Claim) -> list[Case]:
    path = corpus_file(claim)
    return [case_of(case, str(path)) for case in read_json(path)["cases"]] if path.exists() else []
