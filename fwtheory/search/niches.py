"""The best drafts that the search has seen, and which of them deserve more trials."""

from collections import Counter, defaultdict
from collections.abc import Callable
from typing import NamedTuple

from fwtheory.search.scoring import APPROACH, Goal, Score
from fwtheory.strategies.draft import Draft

# Each better draft for the same goal lowers a draft's standing by this factor.
_CROWDING = 0.85
_TIGHT = 0.99
# Ranges of t beyond this one, which ends at t = 8, are costly.
_LAST_CHEAP_RANGE = 5
_UNAFFORDABLE = 1e-6
# The claim's hypotheses are rare if under one trial in so many meets them.
_RARE = 20


class Niche(NamedTuple):
    """The best draft of each is kept, lest a broad low summit hide a narrow high one."""

    goal: Goal
    shape: str
    dim: int
    face_dim: int | None
    stays_at_first: bool


class Elite(NamedTuple):
    value: float
    draft: Draft


class Elites(dict[Niche, Elite]):
    def __init__(self) -> None:
        super().__init__()
        self._handicaps: dict[Niche, float] = defaultdict(float)
        self._offered = self._measured = 0

    def offer(self, draft: Draft, score: Score) -> None:
        """Keeps the draft for each goal at which it is as good as any of its kind."""
        self._offered += 1
        if score.applies and APPROACH not in score.values:
            self._measured += 1
        kind = draft.shape, len(draft.linear), draft.face_dim, score.stays_at_first
        for goal, value in score.values.items():
            niche = Niche(goal, *kind)
            if niche not in self or value >= self[niche].value:
                self[niche] = Elite(value, draft)

    def note_race(self, niche: Niche, *, has_gained: bool) -> None:
        """One that has had its turn makes way for others, and more so if the turn was wasted."""
        self._handicaps[niche] += 0.5 if has_gained else 2

    def ranked(self, is_affordable: Callable[[Niche], bool]) -> list[Niche]:
        """Best first. Each range of t has a goal of its own, so a tight step cannot hide a later one."""

        def tightest_and_earliest(niche: Niche) -> tuple[float, int]:
            return -min(self[niche].value, _TIGHT), niche.goal.step_range

        ahead: Counter[Goal | None] = Counter()
        standing = {}
        for niche, value in self.weighed({n: self[n].value for n in sorted(self, key=tightest_and_earliest)}):
            # What is tight already is false nearby, or else a dead end. All such drafts are rivals.
            rivals = None if value > _TIGHT else niche.goal
            lateness = max(niche.goal.step_range - _LAST_CHEAP_RANGE, 0)
            standing[niche] = value * _CROWDING ** (ahead[rivals] + self._handicaps[niche] + lateness)
            if not is_affordable(niche):
                standing[niche] *= _UNAFFORDABLE
            ahead[rivals] += 1
        hopeful = [niche for niche in standing if standing[niche]]
        return sorted(hopeful, key=standing.__getitem__, reverse=True)

    def weighed(self, values: dict[Niche, float]) -> list[tuple[Niche, float]]:
        """Puts nearness to the hypotheses on the scale of nearness to a violation."""
        worth = self._worth_of_approach()
        return [
            (niche, value * worth if niche.goal == APPROACH else value) for niche, value in values.items()
        ]

    def _worth_of_approach(self) -> float:
        """Coming near the hypotheses matters where few drafts meet them, and less than the best that does."""
        if _RARE * self._measured >= self._offered:
            return 0.0
        return max((elite.value for niche, elite in self.items() if niche.goal != APPROACH), default=1) / 2
