"""The constants that `check` shows: those in the bounds, as far as the checks came to know them."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple

from flint import fmpq

from fwtheory.checking.schedule import Found, Task
from fwtheory.claims import symbols
from fwtheory.claims.claim import Claim
from fwtheory.constants import Constants
from fwtheory.constants.enclosed import EnclosedConstants
from fwtheory.exact.arrays import rational
from fwtheory.exact.real import Real, ends
from fwtheory.runtime.errors import NotApplicable, Undecided

# Each is the name shown, the member of the constants, and the symbol by which claims name it.
SHOWN: tuple[tuple[str, str, Any], ...] = (
    ("f*", "f_star", symbols.h),
    ("β", "beta", symbols.beta),
    ("α", "alpha", symbols.alpha),
    ("σ", "sigma", symbols.sigma),
    ("C_f", "curvature_constant", symbols.C_f),
    ("D_K²", "diameter_sq", symbols.D_K),
    ("D*²", "d_star_sq", symbols.D_star),
    ("D_L²", "level_diameter_sq", symbols.D_L),
    ("D_F²", "face_diameter_sq", symbols.D_F),
    ("dim F*", "face_dim", symbols.dim_F),
    ("δ", "delta", symbols.delta),
    ("μ²", "mu_sq", symbols.mu),
    ("μ_F²", "mu_face_sq", symbols.mu_face),
    ("width²", "width_sq", symbols.width),
)
ORDER = [key for _, key, _ in SHOWN]


class Constant(NamedTuple):
    key: str
    name: str
    meaning: str
    lo: fmpq
    hi: fmpq
    evidence: str


def constant_tasks(
    claims: Iterable[Claim], tiers: Sequence[Constants | EnclosedConstants], *, everything: bool = False
) -> list[Task]:
    named = {symbols.h}.union(*(claim.symbols for claim in claims))
    return [
        Task(f"enclosing {name}", [partial(_found, constants, name, key, symbol) for constants in tiers])
        for name, key, symbol in SHOWN
        if everything or symbol in named
    ]


def _found(constants: Constants | EnclosedConstants, name: str, key: str, symbol: Any) -> Found:
    try:
        value = getattr(constants, key)
        value = value.best_so_far() if isinstance(value, Real) else value
    except (NotApplicable, Undecided) as cause:
        return Found((), is_final=isinstance(cause, NotApplicable))
    if value is None:
        return Found(())
    lo, hi = map(rational, ends(value))
    is_exact = (
        isinstance(constants, Constants)
        or key in ("mu_sq", "width_sq")
        or (key == "diameter_sq" and lo == hi)
    )
    meaning = "the optimal value" if key == "f_star" else symbols.NOTATION[symbol].meaning
    meaning += ", squared" * name.endswith("²")
    return Found([Constant(key, name, meaning, lo, hi, "exact" if is_exact else "numerical")])
