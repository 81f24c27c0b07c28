"""What a user or an editor sees after `import fwtheory`."""

import importlib.util
import inspect
import subprocess
import sys

import fwtheory


def test_every_public_name_is_listed_and_has_its_own_name():
    assert {"check", "Claim", "guard", "hunt"} <= set(fwtheory.__all__) <= set(dir(fwtheory))
    for name in fwtheory.__all__:
        assert getattr(fwtheory, name).__name__.rpartition(".")[2] == name
    assert "trace" in inspect.signature(fwtheory.check).parameters


def test_the_modules_need_no_import_of_their_own():
    code = "import sys, fwtheory; assert 'sympy' not in sys.modules; fwtheory.guard.guard, fwtheory.hunt.hunt"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_the_rest_of_a_checkout_is_not_in_the_package():
    assert importlib.util.find_spec("fwtheory.bounds") is not None
    assert importlib.util.find_spec("fwtheory.docs") is None
    assert importlib.util.find_spec("fwtheory.tests") is None
