"""The SymPy symbols in which claims are written."""

from typing import Any

from fwtheory.claims import symbols as _standard

__all__ = ["dot", "norm", "quantity", "rho", "sum_before", *_standard.NAMES]  # noqa: F822


def quantity(name: str, meaning: str = "") -> _standard.Symbol:
    """A new symbol, for a claim to define under `where`."""
    # SymPy simplifies by the signs that it is told, so a user's symbol claims none.
    return _standard.quantity(name, meaning, signed=True, follows_t=True)


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'fwtheory.symbols' has no attribute {name!r}")
    return getattr(_standard, name)


def __dir__() -> list[str]:
    return __all__
