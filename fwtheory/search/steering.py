"""A search that never leaves a strategy, since it changes only the choices that the strategy is given.

Hypothesis's own `target` refuted fewer false bounds in as many trials.
"""

from collections.abc import Sequence
from random import Random
from typing import Any, NamedTuple

from hypothesis import strategies as st

from fwtheory.strategies.backend import Chooser
from fwtheory.strategies.drawing import digest

# Steering dwells on a few families, so these shares of a quota's two parts are drawn without it.
_BROAD_SHARE, _INDEPENDENT_SHARE = 0.8, 0.3
_ATTEMPTS_AN_INSTANCE, _ATTEMPTS_A_STEERED_ONE = 9, 3
_CHANGES_AT_ONCE = (1, 1, 2, 3, 5)
_NUDGED_SHARE, _NUDGES_AT_ONCE = 0.7, (3, 6, 12, 24)


class Quota(NamedTuple):
    """So many instances are wanted from a strategy, and so many more where the draws are steered."""

    cases: st.SearchStrategy[Any]
    instances: int
    steered: int = 0


class _Scored(NamedTuple):
    score: float
    choices: list[float]


class _Progress:
    """Of one quota. `best` holds its independent draws, best first, or what steering has made of them."""

    def __init__(self, quota: Quota, steers: bool) -> None:
        self.missing = quota.instances
        self.attempts = _ATTEMPTS_AN_INSTANCE * max(quota.instances, 10)
        self.independent = float(quota.instances)
        self.best: list[_Scored] = []
        if steers:
            self.missing += quota.steered
            self.attempts += _ATTEMPTS_A_STEERED_ONE * quota.steered
            self.independent = max(_BROAD_SHARE * quota.instances + _INDEPENDENT_SHARE * quota.steered, 5)

    @property
    def is_open(self) -> bool:
        return self.missing > 0 and self.attempts > 0


class Steering(Chooser):
    """Fills each quota in turn from `cases`: first with independent draws, then with variations of the best.

    A draw counts only once `count` is called. `is_spent` says that no quota has attempts left.
    With `nudges` most variations are small, which suits strategies whose choices are fine-grained numbers.
    """

    def __init__(self, quotas: Sequence[Quota], seed: object, *, steers: bool, nudges: bool = False) -> None:
        super().__init__(Random(digest(seed)))
        self._nudges = nudges
        self._progress = [_Progress(quota, steers) for quota in quotas]
        self._current = self._progress[0]
        self._parent: int | None = None
        self.wanted = sum(each.missing for each in self._progress)
        self.is_spent = False
        # The first choice picks the quota. With only one number to pick from, Hypothesis would not ask.
        self._numbers = max(len(quotas), 2)
        numbers = st.integers(0, self._numbers - 1)
        self.cases = numbers.flatmap(lambda number: quotas[number % len(quotas)].cases)

    def plan(self) -> list[float]:
        number = next((number for number, each in enumerate(self._progress) if each.is_open), None)
        if number is None:
            self.is_spent = True
            return [0.0]
        self._current = progress = self._progress[number]
        progress.attempts -= 1
        first_choice = (number + 0.5) / self._numbers
        if len(progress.best) < progress.independent:
            self._parent = None
            return [first_choice]
        self._parent = min(int(self.random.expovariate(0.5)), len(progress.best) - 1)
        return [first_choice, *self._varied(progress.best[self._parent].choices)]

    def count(self, score: float) -> None:
        """The latest draw is an instance, and came this near to failing."""
        best, scored = self._current.best, _Scored(score, self.taken[1:])
        self._current.missing -= 1
        if self._parent is None:
            best.append(scored)
        elif score >= best[self._parent].score:
            best[self._parent] = scored
        best.sort(key=lambda each: -each.score)

    def _varied(self, choices: list[float]) -> list[float]:
        """A few are drawn again. Some of those go to the low end, where the simple values are."""
        if not choices:
            return []
        varied = list(choices)
        if self._nudges and self.random.random() < _NUDGED_SHARE:
            spread = 10 ** self.random.uniform(-2.2, -0.7)
            for index in self.random.choices(range(len(varied)), k=self.random.choice(_NUDGES_AT_ONCE)):
                varied[index] = min(max(self.random.gauss(varied[index], spread), 0.0), 1 - 1e-12)
            return varied
        for _ in range(self.random.choice(_CHANGES_AT_ONCE)):
            position = self.random.random() * self.random.choice([0, 1, 1, 1])
            varied[self.random.randrange(len(varied))] = position
        return varied
