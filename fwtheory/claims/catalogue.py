"""Finds claims: those that installed packages offer through an entry point, and those in users' files."""

from collections.abc import Iterable
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path

from fwtheory.claims.claim import Claim
from fwtheory.runtime import extensions
from fwtheory.runtime.errors import InputError

_ENTRY_POINT_GROUP = "fwtheory.claims"
_FILE_OF: dict[str, Path] = {}


@cache
def _installed() -> tuple[Claim, ...]:
    claims: list[Claim] = []
    for entry in sorted(
        entry_points(group=_ENTRY_POINT_GROUP), key=lambda entry: (entry.name != "bounds", entry.name)
    ):
        try:
            offered = entry.load()
        except Exception as error:
            raise InputError(f"the claims of entry point {entry.value} failed to load: {error!r}") from error
        claims.extend([offered] if isinstance(offered, Claim) else offered)
    return tuple(claims)


def is_installed(claim: Claim) -> bool:
    return claim in _installed()


def load_claims(path: Path) -> list[Claim]:
    """Runs a user's Python file, and returns the claims that it defines at its top level."""
    module = extensions.load_file(path)
    values = [*vars(module).values(), *getattr(module, "CLAIMS", ())]
    claims = [value for value in values if isinstance(value, Claim) and value not in _installed()]
    for claim in claims:
        record_file(claim.id, path)
    return list(dict.fromkeys(claims))


def record_file(claim_id: str, path: Path) -> None:
    _FILE_OF[claim_id] = path


def loaded_from(claim_id: str) -> Path | None:
    return _FILE_OF.get(claim_id)


def catalogue(files: Iterable[Path] = ()) -> dict[str, Claim]:
    claims: dict[str, Claim] = {}
    files = [*extensions.loaded(), *files]
    for claim in (*_installed(), *(claim for path in files for claim in load_claims(path))):
        if claims.setdefault(claim.id, claim) is not claim:
            raise InputError(f"two claims have the id {claim.id}")
    return claims


def find_claim(name: object, claims: dict[str, Claim] | None = None) -> Claim:
    """A claim itself, or its id, which may drop its prefix where that is unambiguous."""
    if isinstance(name, Claim):
        return name
    if not isinstance(name, str):
        raise InputError(f"claim: expected a Claim or an id, not {type(name).__name__}")
    claims = claims or catalogue()
    matches = [name] if name in claims else [key for key in claims if key.partition("/")[2] == name]
    if len(matches) > 1:
        raise InputError(f"the claim {name!r} is ambiguous: write {' or '.join(matches)}")
    if not matches:
        raise InputError(f"unknown claim {name!r}; the claims are {', '.join(claims)}")
    return claims[matches[0]]
