"""The statements that are false as printed. Each must be refuted by running the method on its witness."""

import pytest

from fwtheory.claims.catalogue import catalogue

ERRATA = [claim for claim in catalogue().values() if claim.expected == "violated"]


@pytest.mark.parametrize("claim", ERRATA, ids=lambda claim: claim.id)
def test_is_refuted(claim, verify):
    verify(claim)
