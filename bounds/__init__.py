"""The catalogue: a folder for each source. Each file states one result and lists its claims in `CLAIMS`."""

from fwtheory.claims.algebra import algebra_claims
from fwtheory.claims.claim import Claim
from fwtheory.runtime.discovery import declared

# The paper's numbered results lead. What supports them follows, and then the other sources.
_ORDER = ("gw21/theorem", "gw21/lemma", "gw21/observation", "gw21/algorithm", "gw21/", "classic/", "")


def _position(claim: Claim) -> tuple[int, str]:
    return next(index for index, start in enumerate(_ORDER) if claim.id.startswith(start)), claim.id


_STATED = sorted((claim for claims in declared(__name__, "CLAIMS") for claim in claims), key=_position)
CLAIMS = (*_STATED, *sorted(algebra_claims(_STATED), key=_position))
