"""Finds claims: those that installed packages offer through an entry point, and those in users' files.

An entry point names a claim, or a list of them. Where its module also has `claims_near(name)` and
`claims_on_runs_of(method)`, as `fwtheory.bounds` has, the whole list is loaded only if those do not suffice.
"""

import importlib
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from importlib.metadata import EntryPoint
from pathlib import Path
from types import ModuleType

from fwtheory.claims.claim import Claim
from fwtheory.runtime import extensions
from fwtheory.runtime.errors import InputError

_ENTRY_POINT_GROUP = "fwtheory.claims"
_FILE_OF: dict[str, Path] = {}


class Catalogue(Mapping[str, Claim]):
    """The installed claims and a user's `own`, by id. Only a walk through all of them loads all of them."""

    def __init__(self, own: Iterable[Claim] = ()) -> None:
        self._own = list(own)

    def matching(self, name: str) -> dict[str, Claim]:
        """The claims with this id, which may lack its prefix."""
        if "_all" in vars(self):  # they are loaded already
            return _matching(name, self._all)
        near = _by_id([*_installed_part("claims_near", name), *self._own])
        return _matching(name, near) or _matching(name, self._all)

    def on_runs_of(self, method: str) -> dict[str, Claim]:
        """Every claim about this method's plain runs, and perhaps some others."""
        return _by_id([*_installed_part("claims_on_runs_of", method), *self._own])

    @cached_property
    def _all(self) -> dict[str, Claim]:
        return _by_id([*(claim for entry in _entries() for claim in _offered_by(entry)), *self._own])

    def __getitem__(self, claim_id: str) -> Claim:
        return self.matching(claim_id)[claim_id]

    def __iter__(self) -> Iterator[str]:
        return iter(self._all)

    def __len__(self) -> int:
        return len(self._all)

    def __bool__(self) -> bool:
        return True  # without counting them


def catalogue(files: Iterable[Path] = ()) -> Catalogue:
    """With the claims of the extensions, and of these files."""
    installed = [claim for module in extensions.installed_modules() for claim in _defined_in(module)]
    loaded = [claim for path in (*extensions.loaded(), *files) for claim in load_claims(path)]
    return Catalogue([*installed, *loaded])


def find_claim(name: object, claims: Mapping[str, Claim] | None = None) -> Claim:
    """A claim itself, or its id, which may drop its prefix where that is unambiguous."""
    if isinstance(name, Claim):
        return name
    if not isinstance(name, str):
        raise InputError(f"claim: expected a Claim or an id, not {type(name).__name__}")
    claims = claims or catalogue()
    matches = claims.matching(name) if isinstance(claims, Catalogue) else _matching(name, claims)
    if len(matches) > 1:
        raise InputError(f"the claim {name!r} is ambiguous: write {' or '.join(matches)}")
    if not matches:
        raise InputError(f"unknown claim {name!r}; the claims are {', '.join(claims)}")
    return next(iter(matches.values()))


def is_installed(claim: Claim) -> bool:
    return claim.typed is None and Catalogue().get(claim.id) is claim


def printed_version(claim: Claim) -> Claim | None:
    """The false statement of the catalogue that this one repairs. The two are stated in one file."""
    near = _installed_part("claims_near", claim.id) if claim.typed is None else []
    printed = (each for each in near if each.id == f"{claim.id}-printed")
    return next(printed, None) if claim in near else None


def load_claims(path: Path) -> list[Claim]:
    """The claims that a user's Python file defines at its top level."""
    claims = _defined_in(extensions.load_file(path))
    for claim in claims:
        record_file(claim.id, path)
    return claims


def record_file(claim_id: str, path: Path) -> None:
    _FILE_OF[claim_id] = path


def loaded_from(claim_id: str) -> Path | None:
    return _FILE_OF.get(claim_id)


def _defined_in(module: ModuleType) -> list[Claim]:
    """Without those that it only imported from an installed package."""
    values = [*vars(module).values(), *getattr(module, "CLAIMS", ())]
    claims = dict.fromkeys(value for value in values if isinstance(value, Claim))
    return [claim for claim in claims if claim not in _installed_part("claims_near", claim.id)]


def _matching(name: str, claims: Mapping[str, Claim]) -> dict[str, Claim]:
    if name in claims:
        return {name: claims[name]}
    return {key: claim for key, claim in claims.items() if key.partition("/")[2] == name}


def _by_id(claims: Iterable[Claim]) -> dict[str, Claim]:
    by_id: dict[str, Claim] = {}
    for claim in claims:
        if by_id.setdefault(claim.id, claim) is not claim:
            raise InputError(f"two claims have the id {claim.id}")
    return by_id


def _entries() -> list[EntryPoint]:
    return sorted(extensions.installed(_ENTRY_POINT_GROUP), key=lambda entry: entry.name != "bounds")


def _offered_by(entry: EntryPoint) -> list[Claim]:
    with extensions.blaming(entry):
        offered = entry.load()
    if isinstance(offered, Claim):
        return [offered]
    return list(offered)


def _installed_part(finder: str, wanted: str) -> list[Claim]:
    """What each package's `finder` gives, and all the claims of a package that has none."""
    claims: list[Claim] = []
    for entry in _entries():
        with extensions.blaming(entry):
            module = importlib.import_module(entry.module)
            if hasattr(module, finder):
                claims += getattr(module, finder)(wanted)
                continue
        claims += _offered_by(entry)
    return claims
