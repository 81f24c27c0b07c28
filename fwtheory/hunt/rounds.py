"""One round of the hunt, which takes a worker a few seconds."""

import contextlib
import time
from collections.abc import Callable

import numpy as np

from fwtheory.claims.case import Case
from fwtheory.claims.results import Result
from fwtheory.claims.symbols import alpha
from fwtheory.guard.process import Misbehaved
from fwtheory.hunt.findings import SUSPECT, Findings
from fwtheory.hunt.genome import Genome, Layout, Space
from fwtheory.hunt.planning import Order
from fwtheory.hunt.quarry import Quarry
from fwtheory.hunt.scoring import VIOLATED, Score
from fwtheory.hunt.search import Search
from fwtheory.hunt.shrinking import Shrinker
from fwtheory.hunt.sketch import Sketch
from fwtheory.hunt.targeting import Refuted, maximise
from fwtheory.support.errors import InputError

_SAMPLED_CASES, _SHRINKING_CASES = 60, 300
_SEARCH_SHARE = 0.7
# Shorter numbers may cost this share of the tightness, which is worth so many digits.
_GIVE, _DIGITS_FOR_GIVE = 0.002, 1.0
_PATIENCE_FOR_WITNESS, _PATIENCE_FOR_TIGHTNESS = 4, 1


class _Spent(Exception):
    """Ends a run of Hypothesis."""


class Round:
    """Passes each finding to `send` at once, so that none is lost if the round is cut short."""

    def __init__(self, quarry: Quarry, order: Order, send: Callable[[Findings], None]) -> None:
        self._quarry, self._order, self._send = quarry, order, send
        self._random = np.random.default_rng(order.seed)
        self._deadline = time.monotonic() + order.seconds
        self._last: Sketch | None = None
        self._has_refuted = self._is_suspicious = False

    def play(self) -> None:
        try:
            if self._order.kind == "samples":
                self._sample()
            else:
                self._search()
        except Misbehaved as error:
            case = self._last and self._exact(self._last)
            self._send(Findings.of_case(self._quarry.failure(error), case.describe() if case else None))
        self._send(Findings(rounds=1, has_shrunk=self._has_refuted))

    def _decide(self, case: Case, *, thoroughly: bool = False) -> Result:
        result = self._quarry.decide(case, thoroughly=thoroughly)
        if result.undecided and self._is_suspicious:
            result.skipped = {SUSPECT + reason: count for reason, count in result.skipped.items()}
        self._has_refuted |= result.witness is not None
        self._send(Findings.of_case(result, case.describe() if result.undecided else None))
        return result

    def _sample(self) -> None:
        """Hypothesis targets tightness over the claim's own strategies, and shrinks what fails."""
        samples, seen = self._quarry.samples, dict[str, Result]()
        shares = np.array([sample.share for sample in samples])
        sample = samples[self._random.choice(len(samples), p=shares / shares.sum())]

        def tightness(case: Case) -> float:
            if time.monotonic() > self._deadline or len(seen) > _SAMPLED_CASES + _SHRINKING_CASES:
                raise _Spent
            if (key := repr(case)) not in seen:
                seen[key] = self._decide(case)
            if seen[key].verdict == "violated":
                raise Refuted
            return seen[key].tightness or 0.0

        with contextlib.suppress(_Spent):
            maximise(tightness, sample.cases, _SAMPLED_CASES, int(self._random.integers(2**63)))

    def _scorer(self, aim: int | None) -> Callable[[Sketch], Score]:
        scorer = self._quarry.scorer(aim)

        def score(sketch: Sketch) -> Score:
            self._last = sketch
            return scorer(sketch)

        return score

    def _search(self) -> None:
        order, space = self._order, Space(self._quarry.claim)
        deadline = time.monotonic() + _SEARCH_SHARE * order.seconds
        search = Search(space, self._scorer(order.aim), self._random, deadline)
        if order.genome is None:
            search.explore(*order.shape, order.steps)
        else:
            layout = Layout(*order.genome["layout"])
            layout = layout._replace(steps=order.steps, ties=tuple(layout.ties))
            search.refine(Genome(layout, np.array(order.genome["genes"])))
        self._send(Findings(trials=search.trials, applied=search.applied))
        if search.best is not None:
            self._follow_up(search.best.genome, space.sketch(search.best.genome))

    def _follow_up(self, genome: Genome, sketch: Sketch) -> None:
        score, is_real = self._scorer(None)(sketch).value, True
        if score >= VIOLATED:
            self._shrink_witness(sketch)
            return
        if self._quarry.claim.tightness_formula is None or score <= 0:
            # With nothing to measure, one case stands for the round, if only to say why it does not apply.
            self._shrinker(lambda _: 0.0, lambda _: True).shrink(sketch, 0)
        elif score > self._order.floor * (1 + _GIVE):
            is_real = self._shrink_tightest(sketch, score)
        if is_real:
            champion = {"score": score, "layout": genome.layout, "genes": genome.genes.tolist()}
            self._send(Findings(champions={str(genome.layout[:2]): champion}))

    def _shrink_witness(self, sketch: Sketch) -> None:
        score, self._is_suspicious = self._scorer(None), True
        shrinker = self._shrinker(
            lambda each: 0.0 if score(each).value >= VIOLATED else None, lambda result: bool(result.witness)
        )
        shrinker.shrink(sketch, _PATIENCE_FOR_WITNESS)

    def _shrink_tightest(self, sketch: Sketch, best: float) -> bool:
        """Says whether exact arithmetic bears out what floats saw."""
        score, reached = self._scorer(None), [0.0]

        def loss(each: Sketch) -> float | None:
            given = (1 - min(score(each).value, 1) / best) / _GIVE
            return _DIGITS_FOR_GIVE * max(given, 0) if given <= 1 else None

        def is_tight(result: Result) -> bool:
            reached.append(result.tightness or 0.0)
            return reached[-1] >= best * (1 - 2 * _GIVE)

        self._shrinker(loss, is_tight).shrink(sketch, _PATIENCE_FOR_TIGHTNESS)
        return max(reached) >= 0.9 * best

    def _shrinker(
        self, loss: Callable[[Sketch], float | None], will_do: Callable[[Result], bool]
    ) -> Shrinker:
        def confirm(sketch: Sketch) -> bool:
            case = self._exact(sketch)
            return case is not None and will_do(self._decide(case, thoroughly=True))

        quarry = self._quarry
        needs_alpha = alpha in quarry.claim.symbols.union(*(each.free_symbols for each in quarry.conditions))
        return Shrinker(
            loss, confirm, self._random, read=quarry.reading, needs_alpha=needs_alpha, deadline=self._deadline
        )

    def _exact(self, sketch: Sketch) -> Case | None:
        try:
            return sketch.exact_case(self._quarry.reading)
        except InputError:
            return None
