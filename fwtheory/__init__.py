"""Check Frank-Wolfe theorems and implementations, and find small exact counterexamples."""

import importlib
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fwtheory.runtime.errors import InputError

if TYPE_CHECKING:
    from fwtheory.api import (
        Assumption,
        Claim,
        Free,
        Line,
        Result,
        Sample,
        check,
        compute_constants,
        load_problem,
        prove,
        replay,
        verify,
    )

__version__ = "0.1.0"
__all__ = [
    "Assumption",
    "Claim",
    "Free",
    "InputError",
    "Line",
    "Result",
    "Sample",
    "check",
    "compute_constants",
    "load_problem",
    "prove",
    "replay",
    "verify",
]

# In a checkout the catalogue lies beside this package, not inside it as it does once installed.
_checkout = Path(__file__).parent.parent
if (_checkout / "bounds" / "problems").is_dir():
    __path__.append(str(_checkout))


def __getattr__(name: str) -> Any:
    # On first use, since SymPy and Hypothesis would slow the start of every command.
    if name not in __all__:
        raise AttributeError(f"module 'fwtheory' has no attribute {name!r}")
    return getattr(importlib.import_module("fwtheory.api"), name)
