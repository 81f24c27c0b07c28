"""The catalogue: a folder for each source. Each file states one result and lists its claims in `CLAIMS`."""

from fwtheory.claims.claim import Claim
from fwtheory.support.discovery import declared

# The paper's numbered results lead. What supports them follows.
_ORDER = ("gw21/theorem", "gw21/lemma", "gw21/observation", "gw21/algorithm", "gw21/", "classic/", "")


def _position(claim: Claim) -> tuple[bool, int, str]:
    group = next(index for index, start in enumerate(_ORDER) if claim.id.startswith(start))
    return "/algebra-" in claim.id, group, claim.id


_FILES = (claims for source in ("gw21", "classic") for claims in declared(f"{__name__}.{source}", "CLAIMS"))
CLAIMS = tuple(sorted((claim for claims in _FILES for claim in claims), key=_position))
