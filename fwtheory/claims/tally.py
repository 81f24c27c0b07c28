"""Adds up the outcomes of many cases into one Result."""

import contextlib
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from fwtheory.claims.band import Band
from fwtheory.claims.claim import Claim
from fwtheory.claims.frames import Run
from fwtheory.claims.judge import Outcome, outside_when
from fwtheory.claims.lines import LineRecord
from fwtheory.claims.results import SPREAD_BINS, Result, result_of
from fwtheory.claims.typeset import formula, presentation
from fwtheory.claims.witness import settled_case, witness_of
from fwtheory.constants import Constants
from fwtheory.exact.real import enclose
from fwtheory.runtime.errors import Cause, NotApplicable, Reason, Undecided
from fwtheory.runtime.ledger import Ledger
from fwtheory.sets.polytope import Polytope
from fwtheory.sets.registry import is_curved

_CURVE_POINTS = 200
_SLACK_PASS = 0.25
_LARGEST_SAVED_DIMENSION = 50
_SCALES = {"log-log": ("log", "log"), "semi-log": ("linear", "log"), "linear": ("linear", "linear")}


class Tally:
    """The counts are in ledgers. The rest is what a result shows, such as the tightest case."""

    def __init__(self, claim: Claim, *, keeps_every_step: bool = False) -> None:
        self.claim, self._keeps_every_step = claim, keeps_every_step
        self.problems, self.steps = Ledger("problem"), Ledger("step")
        self.violated: Outcome | None = None
        self._tightest: Outcome | None = None
        self._plotted: Outcome | None = None
        self._spread = [0] * SPREAD_BINS
        self._coverage: dict[str, Counter[str]] = defaultdict(Counter)
        self._milestones = Counter(dict.fromkeys(claim.milestones, 0))
        self._rounding = ""
        self._band = Band(claim)
        self._lines: list[LineRecord] = []

    def add(self, outcome: Outcome) -> None:
        self._rounding = outcome.run.rounding or self._rounding
        self.problems.enter(outcome.steps)
        if outcome.verdict in ("not-applicable", "undecided"):
            return
        self.steps.absorb(outcome.steps)
        self._band.add(outcome.curve)
        self._lines = self._lines or [LineRecord() for _ in outcome.lines]
        for total, record in zip(self._lines, outcome.lines, strict=False):
            total.absorb(record)
        self._milestones.update(outcome.milestones)
        for facet, value in facets_of(outcome.run):
            self._coverage[facet][value] += 1
        if outcome.tightness is not None:
            self._spread[min(int(min(outcome.tightness, 1) * SPREAD_BINS), SPREAD_BINS - 1)] += 1
            if self._tightest is None or outcome.tightness > (self._tightest.tightness or 0):
                self._tightest = outcome
        if self._plotted is None or _interest(outcome) > _interest(self._plotted):
            self._plotted = outcome
        if outcome.verdict == "violated":
            self.violated = min(self.violated or outcome, outcome, key=lambda each: not each.is_refuted)

    def require(self, instances: int) -> None:
        """Enters as open what a pass lacks: so many instances, each milestone, and each line of the proof."""
        problems = self.problems
        if problems.verdict != "holds":
            return
        if problems.decided < instances:
            detail = f"too few applicable instances: {problems.decided}, and {instances} are needed"
            if problems.excused:
                detail += f"; most often {problems.main_excuse}"
            problems.leave_open(Reason(Cause.TOO_LITTLE, detail), instances - problems.decided)
            return
        for name in self._missed:
            problems.leave_open(Reason(Cause.TOO_LITTLE, f"too few telling instances: in none {name}"))
        for number in range(1, len(self.claim.proof) + 1):
            if not (self._lines and self._lines[number - 1].steps.decided):
                detail = f"line {number} of the proof was decided on no run"
                problems.leave_open(Reason(Cause.TOO_LITTLE, detail))

    def result(self, *ledgers: Ledger) -> Result:
        """Its verdict is that of the problems, unless other ledgers are given."""
        outcomes = [outcome for outcome in (self._tightest, self.violated) if outcome]
        tightness = max(
            (outcome.tightness for outcome in outcomes if outcome.tightness is not None), default=None
        )
        fields: dict[str, Any] = dict(presentation(self.claim))
        if rounding := self.violated.run.rounding if self.violated else self._rounding:
            fields |= {"evidence": "numerical", "evidence_note": rounding}
        if self.violated:
            fields |= {"message": _failing_line(self.violated), "witness": witness_of(self.violated)}
        shown = self.violated or self._tightest
        result = result_of(
            *(ledgers or (self.problems, self.steps)),
            ledger_of_lines(record.steps for record in self._lines),
            **fields,
            proof=self._proof(),
            tightness=tightness,
            tightness_spread=self._spread if self._tightest else [],
            tightest=self._tightest_case(),
            curve=self._curve(),
            band=self._band.summary(shown.curve) if shown else None,
            slope=self._band.slope(),
            coverage={
                facet: dict(sorted(counts.items(), key=_natural)) for facet, counts in self._coverage.items()
            },
            milestones=dict(self._milestones),
        )
        if result.verdict == "holds":
            result.weakness = self._weakness(tightness)
        return result

    def _proof(self) -> list[dict[str, Any]]:
        """Nothing, where no run was asked about the proof."""
        on_tightest = dict(enumerate(self._tightest.lines if self._tightest else [], start=1))
        return [
            {"statement": formula(line.relation), "reason": line.reason}
            | {"on_tightest": on_tightest.get(number, LineRecord()).tightness}
            | record.summary()
            for number, (line, record) in enumerate(zip(self.claim.proof, self._lines, strict=False), start=1)
        ]

    @property
    def _missed(self) -> list[str]:
        return [name for name, count in self._milestones.items() if not count]

    def _weakness(self, tightness: float | None) -> str:
        if self._missed:
            return f"in no run {self._missed[0]}"
        undefined = self.steps.excused.copy()
        del undefined[outside_when(self.claim)]
        if undefined.total() > self.steps.decided:
            return f"most steps were skipped: {undefined.most_common(1)[0][0]}"
        return weakness_of([record.steps for record in self._lines], tightness)

    def _tightest_case(self) -> dict[str, Any] | None:
        if self._tightest is None:
            return None
        problem = self._tightest.run.case.problem
        if problem is not None and len(problem.start) > _LARGEST_SAVED_DIMENSION:
            return None
        return settled_case(self._tightest.run).describe()

    def _curve(self) -> dict[str, Any] | None:
        outcome = self.violated or self._plotted
        if outcome is None or not outcome.curve:
            return None
        stride = 1 if self._keeps_every_step else math.ceil(len(outcome.curve) / _CURVE_POINTS)
        points = [*outcome.curve[:-1:stride], outcome.curve[-1]]
        columns = [
            [entry if math.isfinite(entry) else None for entry in column]
            for column in zip(*points, strict=True)
        ]
        x_scale, y_scale = _SCALES[self._band.axes]
        return dict(zip(("t", "actual", "bound"), columns, strict=True), x_scale=x_scale, y_scale=y_scale)


def result_from(outcome: Outcome, *, keeps_every_step: bool = False) -> Result:
    """For a single run, whose steps are what is counted."""
    tally = Tally(outcome.run.claim, keeps_every_step=keeps_every_step)
    tally.add(outcome)
    return tally.result(outcome.steps)


def ledger_of_lines(lines: Iterable[Ledger]) -> Ledger:
    """An entry for each line of a proof, from the ledger of its steps."""
    ledger = Ledger("line")
    for steps in lines:
        ledger.enter(steps)
    return ledger


def weakness_of(lines: Sequence[Ledger], tightness: float | None) -> str:
    """Why a pass with these lines and this tightness tested little. Empty, where it did not."""
    for number, steps in enumerate(lines, start=1):
        if steps.verdict == "undecided":
            return f"line {number} of the proof stayed undecided: {steps.explanation}"
    if tightness is not None and tightness < _SLACK_PASS:
        return f"no instance came near the bound: the greatest tightness is {tightness:.2g}"
    return ""


def _failing_line(outcome: Outcome) -> str:
    if outcome.line is None:
        return ""
    told = f"line {outcome.line.line} of the proof fails at step {outcome.line.step}"
    return told if outcome.is_refuted else f"{told}, though the statement holds on that run"


def _interest(outcome: Outcome) -> tuple[int, int, float]:
    """A good plot is of a telling run, with some steps before the error vanishes, near the bound."""
    live_steps = sum(1 for _, actual, _ in outcome.curve if actual)
    return min(live_steps, 10), len(outcome.milestones), outcome.tightness or 0.0


def _natural(item: tuple[str, int]) -> tuple[int, str]:
    return (int(item[0]), "") if item[0].isdigit() else (0, item[0])


def facets_of(run: Run) -> Iterator[tuple[str, str]]:
    if run.claim.methods:
        yield "method", " ".join(filter(None, (run.method_name, run.rule)))
    if (problem := run.case.problem) is None:
        return
    yield "family", problem.feasible_set.family
    yield "dimension", str(len(problem.start))
    yield "objective", problem.objective.kind
    if isinstance(constants := vars(run).get("constants"), Constants) and isinstance(
        problem.feasible_set, Polytope
    ):
        with contextlib.suppress(Undecided, NotApplicable):  # the claim may not have needed the face
            yield "face dimension", str(constants.face_dim)
            if not constants.unique:
                yield "corner", "optimal set larger than a point"
    if run.ties_met:
        yield "corner", "exact ties"
    if "alpha" in run and "beta" in run and enclose(run["alpha"])[0] > enclose(run["beta"])[1]:
        yield "corner", "α > β"


def noting_unmet_sets(claim: Claim, result: Result) -> Result:
    """For generated problems, among which those on polytopes could make up for a whole curved family."""
    met = result.coverage.get("family", {})
    unmet = ", ".join(name for name in claim.sets if is_curved(name) and name not in met)
    return (
        replace(result, weakness=f"no case was decided on {unmet}")
        if unmet and result.verdict == "holds"
        else result
    )
