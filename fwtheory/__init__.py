"""Check Frank-Wolfe theorems and implementations, and find small exact counterexamples."""

from pathlib import Path

__version__ = "0.1.0"

# In a checkout the catalogue lies beside this package, not inside it as it does once installed.
_checkout = Path(__file__).parent.parent
if (_checkout / "bounds" / "problems").is_dir():
    __path__.append(str(_checkout))
