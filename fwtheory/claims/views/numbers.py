"""Between the numbers that users' code computes with, and the values that formulas take."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from fwtheory.exact.arrays import ZERO, exact, rational
from fwtheory.exact.balls import centre_of, ends_of, has_balls
from fwtheory.exact.real import Number, between
from fwtheory.formulas.compiling import EXACT
from fwtheory.formulas.vectors import Blurred

if TYPE_CHECKING:
    from fwtheory.claims.frames import Run


def as_value(found: Any, run: Run) -> Any:
    """A number or an array, whose entries may be balls, as a formula of this run takes it."""
    is_array = isinstance(found, np.ndarray)
    if run.arithmetic is not EXACT:
        return found.astype(float) if is_array else float(found)
    if not is_array:
        return between(*ends_of(found))
    if has_balls(found):
        return Blurred(*centre_of(found))
    return exact(found)


def blurred(centre: Any, radius: float) -> Blurred:
    return Blurred(exact(centre), rational(radius))


def around(centre: Any, radius: float) -> Number:
    middle, width = rational(centre), rational(radius)
    return between(middle - width, middle + width)


def not_negative(lo: Any, hi: Any) -> Number:
    """The part of an enclosure in which a quantity that cannot be negative may lie."""
    return between(max(lo, ZERO), max(hi, ZERO))
