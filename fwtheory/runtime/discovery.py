"""Finds what a package's files declare, so that a new claim, set or method takes one new file."""

import importlib
import pkgutil
from typing import Any


def declared(package: str, attribute: str) -> list[Any]:
    """The value of `attribute` in each module below `package` that has one, in order of file name."""
    folders = importlib.import_module(package).__path__
    found = [entry.name for entry in pkgutil.walk_packages(folders, f"{package}.") if not entry.ispkg]
    modules = [importlib.import_module(name) for name in found]
    return [getattr(module, attribute) for module in modules if hasattr(module, attribute)]
