"""What the table says of one constant."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fwtheory.constants.audit import Audit
    from fwtheory.constants.core import Constants
    from fwtheory.constants.enclosed import EnclosedConstants
    from fwtheory.constants.estimates import Estimates


class Turn(Enum):
    """When `fwtheory constants` works a constant out."""

    WITH_THE_SET = auto()
    SET_SEARCH = auto()
    WITH_THE_OPTIMUM = auto()
    QUICK_SEARCH = auto()
    WITH_THE_DETAILS = auto()
    SLOW_SEARCH = auto()
    # After those above. It is printed under "Further constants".
    LAST = auto()
    # It is left out, or is a part of another entry.
    NEVER = auto()


@dataclass(frozen=True)
class Constant:
    """Each way to find it may raise NotApplicable where it is undefined, and Undecided where too costly."""

    # Its name in JSON, and as an attribute of a problem's constants.
    key: str
    # Its name in printed tables.
    label: str
    meaning: str
    # Its name in claims and conjectures, if they may name it, and how that is typeset.
    name: str = ""
    display: str | None = None
    # The value of a length is its square, which is what is rational.
    is_length: bool = False
    is_count: bool = False
    # Whether it depends on the set alone.
    is_of_set: bool = False
    # Whether its ways are right for an f that is not convex too.
    suits_any_f: bool = False

    # From the exact solution: a rational, or a proven enclosure.
    exact: "Callable[[Constants], Any] | None" = None
    # From a nearly optimal point in floats: an enclosure that allows for rounding.
    enclosed: "Callable[[EnclosedConstants], Any] | None" = None
    # For the search: a float, on which no verdict rests.
    estimated: "Callable[[Estimates], Any] | None" = None
    # Confirms the exact value by other code, before a violation rests on it.
    audit: "Callable[[Audit], object] | None" = None

    turn: Turn = Turn.LAST
    # The entry of `fwtheory constants` without which it is not tried.
    needs: str = ""
    # Whether `fwtheory constants` gives its enclosure from floats, where the exact value is missing.
    is_listed_roughly: bool = False
    # Whether `check` shows it where no claim was named.
    is_shown: bool = True
    # For a parameter, of which any valid value may serve: the key of the best one.
    best: str = ""
    # Why it is undefined, where a way to find it gives None.
    undefined: str = "it is undefined on this problem"
