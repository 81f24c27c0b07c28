"""What a run found, in the form that `--json` prints and `results.json` keeps."""

import shlex
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from fwtheory import __version__
from fwtheory.problem import FORMAT
from fwtheory.runtime.errors import Cause, Reason
from fwtheory.runtime.exhibits import Commentary, Reached, Section
from fwtheory.runtime.ledger import Ledger
from fwtheory.runtime.ledger import Verdict as Verdict

Evidence: TypeAlias = Literal["exact", "numerical", "statistical", "proof"]

EXIT_STATUS = {"holds": 0, "violated": 1, "undecided": 3, "not-applicable": 3}
SPREAD_BINS = 10


@dataclass
class Result:
    """The verdict on one claim.

    `instances` and `checks` count only decided cases in which the hypotheses were met.

    statement, definitions: formulas, each with `text`, `latex` and `mathml`.
    notation: the meaning of each symbol, with `mathml`, `text` and `meaning`.
    expected: "violated" for a statement known to be false, whose refutation `verify` requires.
    tightness: the greatest value of `measure` at a judged step: of the counterexample, or else of any run.
    tightness_spread: how many instances that held fell in each tenth of [0, 1], and then any that violated.
    curve: `t`, `actual` and `bound` on one `run`, with the claim's `axis`, the `sense` of its bound (upper,
        lower or equation), the `link` of its statement that is plotted, `x_scale` and `y_scale`.
        `is_cut` says that actual values below the precision are left out.
    coverage: for each facet, such as "family" or "dimension", the instances by value.
    skipped: by reason, the cases that did not apply or stayed undecided.
    weakness: why a pass tested little, where it did.
    witness: has `problem`, `violation` (`step`, `statement`, and enclosures `left` and `right`,
        the `values` of its symbols, and the first `line` of the proof that fails),
        and for small problems `iterates` and `optimal_face` (its vertices).
    witness_file: where the witness is written, relative to the report's folder.
    group: the numbered result that the claim belongs to.
    band: at each `t`, the `low`, `middle` and `high` tightness of so many `runs` that held, and that of the
        counterexample or else the `tightest` run.
    slope: of a rate, the `measured` and the `proven` one on its `axes`, as medians over so many `runs`.
    proof: for each line its `statement`, `reason`, `verdict`, `checks`, `undecided` runs and `tightness`,
        and its tightness `on_tightest`, the run that is tightest for the claim.
    found_afresh: of a statement known to be false, whether this run refuted it without a stored case.
    is_stored_case: the witness is the claim's stored case, whatever else was found.
    printed: of a repaired claim on one problem, the `claim`, `verdict` and failing `step` as it was printed.
    trials: the cases that the search scored in floats.
    certificate, certificate_file: a proof that `replay` checks, and where it is written.
    argument: whether the statement follows from the lines of its proof: complete, gap, assumes or undecided.
    argument_details: its `message`, the `lines` that it blames, and the numbers of a gap.
    rests_on: the cited results that a proof for every t takes as given.
    account: that proof as a paper tells it. For the rules that each entry is `about` it has `passages`, each
        with a `part` (invariant, base, step or conclusion), `words` and `formulas`, and its own `rests_on`.
    commentary: the claim in words, and for an erratum its cause and its repair.
    replay: the command that decides it again.
    ledgers: the counts that the verdict comes from, as `Ledger.describe` gives them, and then finer ones.
    method: which one was run, where `check` was given several.
    reached: the errors and the oracle calls of some runs, for a later comparison with them.
    """

    claim: str
    verdict: Verdict
    evidence: Evidence = "exact"
    instances: int = 0
    checks: int = 0
    tightness: float | None = None
    witness: dict[str, Any] | None = None
    expected: Verdict = "holds"
    message: str = ""
    title: str = ""
    source: str = ""
    note: str = ""
    evidence_note: str = ""
    statement: list[dict[str, str]] = field(default_factory=list)
    definitions: list[dict[str, str]] = field(default_factory=list)
    notation: list[dict[str, str]] = field(default_factory=list)
    hypotheses: list[str] = field(default_factory=list)
    undecided: int = 0
    tightness_spread: list[int] = field(default_factory=list)
    tightest: dict[str, Any] | None = None
    curve: dict[str, Any] | None = None
    coverage: dict[str, dict[str, int]] = field(default_factory=dict)
    milestones: dict[str, int] = field(default_factory=dict)
    skipped: dict[str, int] = field(default_factory=dict)
    weakness: str = ""
    witness_file: str = ""
    replay: str = ""
    group: str = ""
    band: dict[str, list[Any]] | None = None
    slope: dict[str, Any] | None = None
    proof: list[dict[str, Any]] = field(default_factory=list)
    found_afresh: bool | None = None
    trials: int = 0
    certificate: dict[str, Any] | None = None
    certificate_file: str = ""
    ledgers: list[dict[str, Any]] = field(default_factory=list)
    rests_on: list[str] = field(default_factory=list)
    method: str = ""
    reached: list[Reached] = field(default_factory=list)
    account: list[dict[str, Any]] = field(default_factory=list)
    argument: str | None = None
    argument_details: dict[str, Any] | None = None
    measure: str = ""
    is_stored_case: bool = False
    printed: dict[str, Any] | None = None
    commentary: Commentary | None = None


def result_of(ledger: Ledger, *finer: Ledger, **fields: Any) -> Result:
    """The verdict is the first ledger's. Finer ones, such as the steps of its problems, are shown with it.

    `fields` go to the Result, and take the place of the counts and the message that the ledgers give.
    """
    skipped = ledger.excused.copy()
    for reason, count in ledger.open.items():
        skipped[reason.detail] += count
    is_one_run = ledger.unit == "step"
    counted: dict[str, Any] = {
        "message": ledger.explanation,
        "instances": int(ledger.decided > 0) if is_one_run else ledger.decided,
        "checks": finer[0].decided if finer and not is_one_run else ledger.decided,
        "undecided": int(ledger.verdict == "undecided") if is_one_run else ledger.open.total(),
        "skipped": dict(skipped.most_common()),
    }
    described = [each.describe() for each in (ledger, *finer) if each.asked]
    return Result(**counted | fields, verdict=ledger.verdict, ledgers=described)


def ledger_in(result: Result, unit: str) -> Ledger:
    """That of the result's ledgers which counts this unit, or an empty one."""
    for described in result.ledgers:
        if described["unit"] == unit:
            return Ledger.from_description(described)
    return Ledger(unit)


def shortfall(result: Result) -> str:
    """Why this pass is not enough for `--strict`. Empty where it is, or where it is no pass."""
    if result.verdict != "holds":
        return ""
    for ledger in result.ledgers:
        if ledger["open"]:
            return str(ledger["text"])
    for number, line in enumerate(result.proof, start=1):
        if line.get("undecided"):
            return f"line {number} of the proof: {line['ledger']['text']}"
    if result.argument not in (None, "complete"):
        return f"its proof is not complete: {(result.argument_details or {}).get('message', result.argument)}"
    if result.weakness:
        return f"it was tested little: {result.weakness}"
    return ""


def overall(results: Iterable[Result]) -> Verdict:
    """The worst verdict. Claims that do not apply matter only where none does."""
    verdicts = {result.verdict for result in results}
    order: tuple[Verdict, ...] = ("violated", "undecided", "holds")
    return next((verdict for verdict in order if verdict in verdicts), "not-applicable")


def against_expectations(results: Sequence[Result]) -> Verdict:
    """The verdict of `verify`: it holds only if every claim has its expected verdict."""
    ledger = Ledger("claim")
    for result in results:
        if result.verdict in (result.expected, "violated"):
            ledger.decide(result.verdict == result.expected)
        else:
            ledger.leave_open(Reason(Cause.TOO_LITTLE, f"{result.claim} lacks its verdict"))
    return ledger.verdict if results else "undecided"


def document(
    kind: str,
    results: Sequence[Result],
    *,
    verdict: Verdict | None = None,
    command: Sequence[str] = (),
    seed: int | None = None,
    sections: Sequence[Section] = (),
    **extra: Any,
) -> dict[str, Any]:
    """`kind` is the command's name, and `command` the whole command line."""
    return {
        "format": FORMAT,
        "verdict": verdict or overall(results),
        "kind": kind,
        "version": __version__,
        "command": shlex.join(command),
        "seed": seed,
        **extra,
        "results": [dict(vars(result)) for result in results],
        "sections": list(sections),
    }
