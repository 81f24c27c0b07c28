"""The catalogue: a folder for each source. Each file states one result and lists its claims in `CLAIMS`."""

from fwtheory.claims.claim import Claim
from fwtheory.support.discovery import declared

# The paper's numbered results lead. What supports them follows.
_ORDER = ("gw21/theorem", "gw21/lemma", "gw21/observation", "gw21/algorithm", "gw21/", "classic/", "")


def _position(claim: Claim) -> tuple[bool, int, str]:
    group = next(index for index, start in enumerate(_ORDER) if claim.id.startswith(start))
    return "/algebra-" in claim.id, group, claim.id


CLAIMS = tuple(sorted((claim for claims in declared(__name__, "CLAIMS") for claim in claims), key=_position))
