"""Check Frank-Wolfe theorems and implementations, and find small exact counterexamples."""

import importlib
from typing import TYPE_CHECKING, Any

from fwtheory.runtime.checkout import adopt_folders
from fwtheory.runtime.errors import InputError

if TYPE_CHECKING:  # for editors, which do not run `__getattr__`
    from fwtheory import adapters, guard, hunt, strategies, symbols
    from fwtheory.api import compute_constants, prove, replay, verify
    from fwtheory.checking.inquiry import check
    from fwtheory.claims.claim import Assumption, Claim, Free, Line, Sample
    from fwtheory.claims.lemmas import sequence_lemma
    from fwtheory.claims.results import Result
    from fwtheory.objectives.kind import Kind
    from fwtheory.objectives.numerical import FloatObjective
    from fwtheory.running.game import adversary
    from fwtheory.running.loading import load_case, load_problem
    from fwtheory.running.run import run
    from fwtheory.search.asserting import assert_holds
    from fwtheory.sets.base import Family, FeasibleSet
    from fwtheory.sets.polytope import Polytope
    from fwtheory.verification import refutes, verifies

__version__ = "0.1.0"
__all__ = [
    "Assumption",
    "Claim",
    "Family",
    "FeasibleSet",
    "FloatObjective",
    "Free",
    "InputError",
    "Kind",
    "Line",
    "Polytope",
    "Result",
    "Sample",
    "adapters",
    "adversary",
    "assert_holds",
    "check",
    "compute_constants",
    "guard",
    "hunt",
    "load_case",
    "load_problem",
    "prove",
    "refutes",
    "replay",
    "run",
    "sequence_lemma",
    "strategies",
    "symbols",
    "verifies",
    "verify",
]

# A name is imported on first use, since SymPy and Hypothesis would slow the start of every command.
_MODULES = ("adapters", "guard", "hunt", "strategies", "symbols")
_NAMES_IN = {
    "api": ("compute_constants", "prove", "replay", "verify"),
    "checking.inquiry": ("check",),
    "claims.claim": ("Assumption", "Claim", "Free", "Line", "Sample"),
    "claims.results": ("Result",),
    "claims.lemmas": ("sequence_lemma",),
    "running.game": ("adversary",),
    "running.loading": ("load_case", "load_problem"),
    "running.run": ("run",),
    "search.asserting": ("assert_holds",),
    "verification": ("refutes", "verifies"),
    "objectives.kind": ("Kind",),
    "objectives.numerical": ("FloatObjective",),
    "sets.base": ("Family", "FeasibleSet"),
    "sets.polytope": ("Polytope",),
}


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return importlib.import_module(f"fwtheory.{name}")
    for module, names in _NAMES_IN.items():
        if name in names:
            return getattr(importlib.import_module(f"fwtheory.{module}"), name)
    raise AttributeError(f"module 'fwtheory' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


adopt_folders()
