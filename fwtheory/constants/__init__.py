"""The constants of a problem, as rationals or proven enclosures."""

from fwtheory.constants.core import Constants

__all__ = ["Constants"]
