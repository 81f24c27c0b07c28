"""The parts of which a claim is made."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from fwtheory.claims.case import Case
from fwtheory.constants.interface import ProblemConstants
from fwtheory.methods.base import Iterate

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


class Assumption(NamedTuple):
    """A hypothesis of a claim. `test` is a relation among the constants, or a function of the run."""

    text: str
    test: Any


class Free(NamedTuple):
    """A parameter that may be any number in [least, most]. A case gives it under `inputs`."""

    default: Any
    least: Any
    most: Any


class Sample(NamedTuple):
    """A strategy for cases, and the share of the requested examples to draw from it.

    A costly one is left out of runs with fewer than `least_examples`.
    """

    cases: "SearchStrategy[Case]"
    share: float = 1.0
    least_examples: int = 0

    def wanted(self, examples: int) -> int:
        """How many cases to draw from it, in a run of so many examples."""
        return math.ceil(self.share * examples) if examples >= self.least_examples else 0


class LateSamples(Sequence[Sample]):
    """Samples that are made when they are first asked for, since Hypothesis is slow to import."""

    def __init__(self, make: Callable[[], Sequence[Sample]]) -> None:
        self._make = make

    def __getitem__(self, index: Any) -> Any:
        return self._make()[index]

    def __len__(self) -> int:
        return len(self._make())


class Line(NamedTuple):
    """One line of a proof. It is judged at every step at which its own `when` holds.

    cited: a proof for every t takes it as given, and `reason` names its source.
    derived: it follows from the other lines, and `argument` checks that instead of taking it as given.
    uses: facts of one step, by name, from which a proof for every t should first try to derive it.
    """

    relation: Any
    reason: str = ""
    when: Any = None
    tightness: Any = "ratio"
    cited: bool = False
    derived: bool = False
    uses: tuple[str, ...] = ()


class Typed(NamedTuple):
    """The text of a conjecture, which its witnesses carry."""

    statement: str
    conditions: tuple[str, ...]
    oracle_error: str | None = None


class Setting:
    """How a claim's cases are run, where that is not one exact run. A None keeps the usual way."""

    in_floats = False
    # What a plot calls the steps, where the claim has no method.
    axis = ""
    # Definitions that every claim in this setting has, below its own.
    where: Mapping[Any, Any] = {}

    def iterates(self, run: Any) -> Iterator[Iterate] | None:
        return None

    def frames(self, run: Any) -> Iterable[Any] | None:
        """The values on which the statement is judged, in place of the run's steps."""
        return None

    def precision(self, frame: Any) -> float:
        """An actual value no larger than this is rounding, and is not plotted."""
        return 0.0

    def constants(self, case: Case) -> ProblemConstants | None:
        return None
