"""The catalogue loads only what is asked for, and answers as if it had loaded everything."""

import subprocess
import sys

from fwtheory.claims.catalogue import catalogue, find_claim

EVERY_CLAIM = dict(catalogue())


def test_each_claim_is_found_by_its_id_and_without_its_prefix():
    for claim_id, claim in EVERY_CLAIM.items():
        name = claim_id.partition("/")[2]
        assert find_claim(claim_id) is claim
        assert set(catalogue().matching(name)) == {key for key in EVERY_CLAIM if key.endswith(f"/{name}")}


def test_no_claim_about_a_method_is_ruled_out():
    plain = [claim for claim in EVERY_CLAIM.values() if claim.is_plain_run and not claim.on_request]
    for method in {method for claim in plain for method in claim.methods}:
        about = {claim.id for claim in plain if method in claim.methods}
        assert about - set(catalogue().on_runs_of(method)) == set(), method


def test_one_claim_loads_no_other_source():
    code = "import sys, fwtheory; fwtheory.check({'set': {'family': 'simplex', 'dim': 2}, 'objective': "
    code += "{'Q': [[1, 0], [0, 1]], 'c': [0, 0]}}, 'lemma-1'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.split()
    assert "fwtheory.bounds.gw21.lemma_1" in loaded
    assert not {"fwtheory.bounds.gw21.theorem_3", "fwtheory.bounds.lj15", "scipy", "matplotlib"} & set(loaded)
