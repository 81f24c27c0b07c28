"""Every claim of the catalogue that must hold, on its known cases and on generated ones."""

import pytest

from fwtheory.claims.catalogue import catalogue

THEOREMS = [claim for claim in catalogue().values() if claim.expected == "holds"]


@pytest.mark.parametrize("claim", THEOREMS, ids=lambda claim: claim.id)
def test_holds(claim, verify):
    verify(claim)
