"""Each claim of the catalogue has one property, which is the one that `fwtheory verify` runs."""

import importlib
from pathlib import Path

from fwtheory import bounds


def properties():
    for file in sorted(Path(__file__).parent.glob("*/test_*.py")):
        module = importlib.import_module(f"fwtheory.properties.{file.parent.name}.{file.stem}")
        for name, test in vars(module).items():
            if name.startswith("test_"):
                yield module, test


def test_every_claim_has_one_property():
    assert sorted(test.claim.id for _, test in properties()) == sorted(claim.id for claim in bounds.CLAIMS)


def test_every_claim_is_drawn_by_its_own_property():
    assert [test.claim.id for _, test in properties() if list(test.claim.samples) != test.samples] == []


def test_every_property_names_all_the_methods_of_its_claim():
    for module, test in properties():
        methods = {name: list(rules) for name, rules in test.claim.methods.items()}
        # The gap certificate is about every method, whichever there are.
        if methods and test.samples and test.claim.id != "classic/gap-certificate":
            assert methods in [each for each in vars(module).values() if type(each) is dict], test.claim.id
