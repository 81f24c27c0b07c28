"""How far a number in a problem may be from the one that was meant."""

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import to_float

# What a computation in doubles, such as a long sum or an eigenvalue, may lose, relatively.
DOUBLE_ERROR = 2.0**-42
SINGLE_ERROR = 2.0**-21
# A number with fewer digits was typed, and is meant as it stands.
_FEWEST_DIGITS = 6


def relative_rounding(number: fmpq) -> float:
    """Half a unit of its last digit where it has six or more, or the error of single or double precision."""
    value = abs(to_float(number))
    if not 1e-30 < value < 1e30 or number.q == 1:
        return DOUBLE_ERROR
    shown = np.format_float_scientific(value).partition("e")[0]
    digits = len(shown.replace(".", ""))
    if digits < _FEWEST_DIGITS:
        return DOUBLE_ERROR
    is_single = float(np.float32(value)) == value or (digits > 6 and float(str(np.float32(value))) == value)
    return DOUBLE_ERROR + max(10.0 ** (1 - digits) / 2 / float(shown), SINGLE_ERROR * is_single)
