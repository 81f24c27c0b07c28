"""The catalogue: a folder for each source.

Each file directly in such a folder states one result, and lists its claims in `CLAIMS`. The folders inside
it hold the samples, measurements and experiments that only this source uses.
"""

import importlib
from pathlib import Path

from fwtheory.claims.algebra import algebra_claims
from fwtheory.claims.claim import Claim

# The paper's numbered results lead. What supports them follows, and then the other sources.
_ORDER = ("gw21/theorem", "gw21/lemma", "gw21/observation", "gw21/algorithm", "gw21/", "classic/", "")


def _position(claim: Claim) -> tuple[int, str]:
    return next(index for index, start in enumerate(_ORDER) if claim.id.startswith(start)), claim.id


_FILES = sorted(Path(__file__).parent.glob("*/[!_]*.py"))
_MODULES = [importlib.import_module(f"{__name__}.{file.parent.name}.{file.stem}") for file in _FILES]
_STATED = sorted((claim for module in _MODULES for claim in getattr(module, "CLAIMS", ())), key=_position)
CLAIMS = (*_STATED, *sorted(algebra_claims(_STATED), key=_position))
