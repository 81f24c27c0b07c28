"""Adds up the outcomes of many cases into one Result."""

import contextlib
import itertools
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from fwtheory.claims.band import Band
from fwtheory.claims.claim import Claim
from fwtheory.claims.curve import actual_and_bound, curve_of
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

_FEWEST_PLOTTED_STEPS = 4
_SLACK_PASS = 0.25
_LARGEST_SAVED_DIMENSION = 50


class Tally:
    """The counts are in ledgers. The rest is what a result shows, such as the tightest case."""

    def __init__(self, claim: Claim, *, keeps_every_step: bool = False) -> None:
        self.claim, self._keeps_every_step = claim, keeps_every_step
        self.problems, self.steps = Ledger("problem"), Ledger("step")
        self.violated: Outcome | None = None
        self._tightest: Outcome | None = None
        self._plotted: Outcome | None = None
        self._spread = [0] * (SPREAD_BINS + 1)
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
        if not outcome.is_refuted:
            self._band.add(outcome)
        self._lines = self._lines or [LineRecord() for _ in outcome.lines]
        for total, record in zip(self._lines, outcome.lines, strict=False):
            total.absorb(record)
        self._milestones.update(outcome.milestones)
        for facet, value in facets_of(outcome.run):
            self._coverage[facet][value] += 1
        if outcome.tightness is not None:
            tenth = min(int(min(outcome.tightness, 1) * SPREAD_BINS), SPREAD_BINS - 1)
            self._spread[SPREAD_BINS if outcome.is_refuted else tenth] += 1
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
        for number, line in enumerate(self.claim.proof, start=1):
            if line.derived:
                continue  # the argument takes it only once it follows from the others
            if not (self._lines and self._lines[number - 1].steps.decided):
                detail = f"line {number} of the proof was decided on no run"
                problems.leave_open(Reason(Cause.TOO_LITTLE, detail))

    def result(self, *ledgers: Ledger) -> Result:
        """Its verdict is that of the problems, unless other ledgers are given."""
        shown = self.violated or self._tightest
        tightness = shown.tightness if shown else None
        spread = self._spread if self._spread[-1] else self._spread[:-1]
        fields: dict[str, Any] = dict(presentation(self.claim))
        if rounding := self.violated.run.rounding if self.violated else self._rounding:
            fields |= {"evidence": "numerical", "evidence_note": rounding}
        if self.violated:
            fields |= {"message": _failing_line(self.violated), "witness": witness_of(self.violated)}
        result = result_of(
            *(ledgers or (self.problems, self.steps)),
            ledger_of_lines(record.steps for record in self._lines),
            **fields,
            proof=self._proof(),
            tightness=tightness,
            tightness_spread=spread if self._tightest else [],
            tightest=self._tightest_case(),
            curve=self._curve(),
            band=self._band.summary(shown) if shown else None,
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
        """Nothing, where no run was asked about the proof. Beside a counterexample, the lines are its own."""
        shown = self.violated or self._tightest
        on_tightest = dict(enumerate(shown.lines if shown else [], start=1))
        records = self.violated.lines if self.violated and self.violated.lines else self._lines
        return [
            {"statement": formula(line.relation), "reason": line.reason}
            | {"on_tightest": on_tightest.get(number, LineRecord()).tightness}
            | record.summary()
            for number, (line, record) in enumerate(zip(self.claim.proof, records, strict=False), start=1)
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
        shown = self.violated or self._tightest
        problem = shown.run.case.problem
        if problem is not None and len(problem.start) > _LARGEST_SAVED_DIMENSION:
            return None
        return settled_case(shown.run).describe()

    def _curve(self) -> dict[str, Any] | None:
        """Of the run that the rest of the result shows, unless that is too short to be worth a plot."""
        if self._plotted is None:
            return None
        enough = min(_live_steps(self._plotted), _FEWEST_PLOTTED_STEPS)
        if self.violated:
            outcome, name = self.violated, "the counterexample"
        elif self.problems.decided == 1:
            outcome, name = self._plotted, "the run"
        elif self._tightest is None:
            outcome, name = self._plotted, "one run"
        elif _live_steps(self._tightest) >= enough:
            outcome, name = self._tightest, "the tightest run"
        else:
            outcome, name = self._plotted, "a longer run than the tightest"
        if not self.claim.methods:
            name = name.replace("run", "case")
        return curve_of(outcome, name, keeps_every_step=self._keeps_every_step)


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
        return f"the greatest tightness of any run is only {tightness:.2g}"
    return ""


def _failing_line(outcome: Outcome) -> str:
    if outcome.line is None:
        return ""
    told = f"line {outcome.line.line} of the proof fails at step {outcome.line.step}"
    return told if outcome.is_refuted else f"{told}, though the statement holds on that run"


def _interest(outcome: Outcome) -> tuple[int, int, float]:
    """A good plot is of a telling run, with some steps before the error vanishes, near the bound."""
    return _live_steps(outcome), len(outcome.milestones), outcome.tightness or 0.0


def _live_steps(outcome: Outcome) -> int:
    """Counted only as far as it matters to a plot."""
    live = (step for step, actual, _ in actual_and_bound(outcome) if abs(actual) > 0)
    return len(list(itertools.islice(live, 10)))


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
