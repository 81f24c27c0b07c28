"""The constants of one problem: looked up in the table, found when first asked for, and kept."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from flint import fmpq

from fwtheory.constants.entry import Constant
from fwtheory.constants.given import Verified
from fwtheory.constants.table import STANDARD_KEYS, TABLE
from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.problem import Problem
from fwtheory.runtime.errors import NotApplicable

# The constants that a problem may give, which are then verified.
PARAMETERS = ("beta", "alpha")


class ProblemConstants:
    """`constants["beta"]`, or `constants.beta`. By itself it has only the values that are `known`.

    A subclass holds what has been worked out about the problem, and picks one of the table's ways.
    """

    problem: Problem

    def __init__(self, known: Mapping[str, Any]) -> None:
        vars(self).update(known)
        self._own: dict[str, Any] = {}
        self._mends: dict[str, tuple[str, ...]] = {}

    def way_to(self, entry: Constant) -> Callable[[Any], Any] | None:
        return None

    def missing(self, what: str) -> Exception:
        """What to raise where there is no way to a constant."""
        return NotApplicable(f"{what} is not known for this kind of problem")

    def __getitem__(self, key: str) -> Any:
        if key in STANDARD_KEYS:
            return getattr(self, key)
        # A user's constant may have any name, such as "face", so it stays apart from the attributes.
        if key not in self._own:
            self._own[key] = self._find(TABLE[key])
        return self._own[key]

    def __getattr__(self, key: str) -> Any:
        if key not in STANDARD_KEYS:
            raise AttributeError(f"{type(self).__name__} has no attribute {key!r}")
        value = self._find(TABLE[key])
        setattr(self, key, value)
        return value

    def _find(self, entry: Constant) -> Any:
        needs_convexity = entry.key in STANDARD_KEYS and not (entry.is_of_set or entry.suits_any_f)
        if needs_convexity and "problem" in vars(self) and not self.problem.objective.is_convex:
            raise NotApplicable("it needs a convex objective")
        way = self.way_to(entry)
        if way is None:
            raise self.missing(entry.meaning)
        value = way(self)
        if isinstance(value, Verified):
            self._mends[entry.key] = value.notes
            return value.value
        return value

    @property
    def trusted(self) -> dict[str, fmpq]:
        """What a user's own objective and set declare, by label. Nothing verifies it."""
        return {TABLE[key].label: value for key, value in declared_by(self.problem).items()}

    @property
    def notes(self) -> tuple[str, ...]:
        """Those of the problem, and what was mended of its β and α."""
        mends = [note for key in PARAMETERS for note in self.mends(key)]
        return (*self.problem.notes, *mends)

    def mends(self, key: str) -> tuple[str, ...]:
        """Verifies this constant, if the problem gives it, and says what was mended of it."""
        if key not in PARAMETERS or getattr(self.problem, key) is None:
            return ()
        _ = self[key]
        return self._mends.get(key, ())

    def nearest_optimum(self, x: Vector) -> Vector:
        raise self.missing("the optimal set")

    def least_shift(self, atoms: Matrix, weights: Vector, optimum: Vector) -> Vector:
        """The mass that must leave each atom for the decomposition to reach `optimum`, least in sum."""
        raise self.missing("the least mass shift")

    def audit(self, names: Collection[str], visited: Sequence[Vector] = ()) -> None:
        """Checks the constants with these keys again, by other code. Raises Undecided on a mismatch.

        `visited` holds exact points of a run, those nearest to the failing step first.
        """


def declared_by(problem: Problem) -> dict[str, fmpq]:
    return {**problem.objective.declared, **problem.feasible_set.declared}
