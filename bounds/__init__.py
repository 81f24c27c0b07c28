"""The catalogue: a folder for each source.

Each file directly in such a folder states one result, and lists its claims in `CLAIMS`. The folders inside
it hold the samples, measurements and experiments that only this source uses.

Stating every claim takes SymPy longer than most checks take, so a file is imported only when it is needed.
"""

from __future__ import annotations

import functools
import importlib
import re
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fwtheory.claims.claim import Claim
    from fwtheory.runtime.exhibits import Section

_HERE = Path(__file__).parent
# The paper's numbered results lead. What supports them follows, and then the other sources.
_ORDER = ("gw21/theorem", "gw21/lemma", "gw21/observation", "gw21/algorithm", "gw21/", "classic/", "")


def __getattr__(name: str) -> list[Claim]:
    if name != "CLAIMS":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _all_claims()


@functools.cache
def _all_claims() -> list[Claim]:
    from fwtheory.claims.algebra import algebra_claims

    stated = _claims_in(_files())
    return stated + sorted(algebra_claims(stated), key=_position)


def claims_near(name: str) -> list[Claim]:
    """Those of the files that give a claim this id, which may lack its prefix."""
    spelt = re.compile(rf'\bid="(\w+/)?{re.escape(name)}"')
    return _claims_in(file for file, text in _texts().items() if spelt.search(text))


def claims_on_runs_of(method: str) -> list[Claim]:
    """Those of every file that may speak of this method's plain runs.

    To spare other checks its loading, a source may list the methods that it is `ONLY_ABOUT`, `EXCEPT_IN`
    some of its files.
    """

    def may_speak(file: Path) -> bool:
        source = importlib.import_module(f"{__name__}.{file.parent.name}")
        if file.stem in getattr(source, "EXCEPT_IN", ()):
            return True
        return method in getattr(source, "ONLY_ABOUT", [method])

    return _claims_in(filter(may_speak, _files()))


def exhibits_of(claim_id: str) -> list[Section]:
    """The figures that go with a claim in the report of `verify`."""
    source = claim_id.partition("/")[0]
    if not (source.isidentifier() and (_HERE / source / "experiments" / "exhibits.py").is_file()):
        return []
    exhibits = importlib.import_module(f"{__name__}.{source}.experiments.exhibits").EXHIBITS
    if claim_id not in exhibits:
        return []
    return [exhibits[claim_id]()]


@functools.cache
def _texts() -> dict[Path, str]:
    return {file: file.read_text(encoding="utf-8") for file in _files()}


def _files() -> list[Path]:
    return sorted(file for file in _HERE.glob("*/[!_]*.py") if file.parent.name != "shared")


def _claims_in(files: Iterable[Path]) -> list[Claim]:
    modules = [importlib.import_module(f"{__name__}.{file.parent.name}.{file.stem}") for file in files]
    return sorted((claim for module in modules for claim in getattr(module, "CLAIMS", ())), key=_position)


def _position(claim: Claim) -> tuple[int, str]:
    return next(index for index, start in enumerate(_ORDER) if claim.id.startswith(start)), claim.id
