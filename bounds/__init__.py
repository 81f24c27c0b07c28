"""The catalogue. Each file states one result and lists its claims in `CLAIMS`."""

from fwtheory.discovery import declared

CLAIMS = tuple(claim for claims in declared(__name__, "CLAIMS") for claim in claims)
