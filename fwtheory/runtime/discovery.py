"""Finds what files declare, so that a new set or method takes one new file, in the package or outside."""

import importlib
import pkgutil
from typing import Any

from fwtheory.runtime.extensions import offered


def declared(package: str, attribute: str) -> list[Any]:
    """The value of `attribute` in each module below `package` that has one, and then in each extension."""
    folders = importlib.import_module(package).__path__
    found = [entry.name for entry in pkgutil.walk_packages(folders, f"{package}.") if not entry.ispkg]
    modules = [importlib.import_module(name) for name in found]
    own = [getattr(module, attribute) for module in modules if hasattr(module, attribute)]
    return own + offered(attribute)
