"""The table of constants. Symbols, `fwtheory names`, `fwtheory constants`, audits and reports read it."""

from fwtheory.constants.entry import Constant
from fwtheory.constants.standard import bending, diameters, geometry, gradients, optimum, roundness, sharpness

_STANDARD = [
    optimum.F_STAR,
    *bending.CONSTANTS,
    *diameters.CONSTANTS,
    *optimum.CONSTANTS,
    *gradients.CONSTANTS,
    *geometry.CONSTANTS,
    *roundness.CONSTANTS,
    *sharpness.CONSTANTS,
]

# By key, in the order of printed tables. `fwtheory.symbols.constant` adds to it.
TABLE: dict[str, Constant] = {entry.key: entry for entry in _STANDARD}
STANDARD_KEYS = frozenset(TABLE)
