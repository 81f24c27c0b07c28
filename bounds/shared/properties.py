"""Leads from a claim to its property, the one place that says which cases it is run on."""

import pkgutil

from fwtheory.claims.parts import LateSamples


def drawn_by(test: str) -> LateSamples:
    """The samples of the test `module:function` in properties/."""
    return LateSamples(lambda: pkgutil.resolve_name(f"fwtheory.properties.{test}").samples)
