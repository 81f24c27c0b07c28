"""Results as text for a terminal."""

import json
import textwrap
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from fwtheory.claims.results import Result
from fwtheory.report import values
from fwtheory.report.saved import mapping, notes_of, text_of
from fwtheory.report.schema import results_of
from fwtheory.report.standing import (
    HELD,
    PROVED,
    REFUTED,
    STANDINGS,
    UNDECIDED,
    VIOLATED,
    WEAK,
    Standing,
    origin,
    standing_of,
)

_LONGEST_LINE = 2000
_WIDTH = 100


def table(header: Sequence[str], rows: Sequence[Sequence[str]], *, right: Sequence[int] = ()) -> str:
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]

    def line(cells: Sequence[str]) -> str:
        padded = (
            c.rjust(w) if i in right else c.ljust(w)
            for i, (c, w) in enumerate(zip(cells, widths, strict=True))
        )
        return "  ".join(padded).rstrip()

    return "\n".join(map(line, (header, ["-" * width for width in widths], *rows)))


def summary(document: Mapping[str, Any], shown: Collection[str] | None = None, remarks: str = "") -> str:
    """A table of results, each counterexample that is news, and the verdict.

    With `shown`, only those claims get a row, beside any that is violated. The undecided are still named.
    """
    kind, results = document["kind"], results_of(document)
    is_listed = [shown is None or one.claim in shown or one.verdict == "violated" for one in results]
    listed = [result for result, wanted in zip(results, is_listed, strict=True) if wanted]
    others = [result for result, wanted in zip(results, is_listed, strict=True) if not wanted]
    header = ("claim", "verdict", "evidence", "instances", "checks", "tightness", "remark")
    weaknesses = [
        f"{one.claim}: {one.weakness}" for one in listed if "tightness" not in (one.weakness or "tightness")
    ]
    return printable(
        "\n".join(f"note: {note}" for note in notes_of(document)),
        table(header, [_row(result, kind) for result in listed], right=(3, 4, 5)) if listed else "",
        _by_cause(UNDECIDED, [result for result in others if result.verdict == "undecided"]),
        _the_rest([result for result in others if result.verdict != "undecided"]),
        "\n".join(weaknesses),
        *map(_argument, listed),
        *(_proved(result) for result in listed if result.evidence == "proof"),
        *(_counterexample(result) for result in listed if standing_of(result, kind) is VIOLATED),
        remarks,
        f"verdict: {document['verdict']}",
    )


def digest(document: Mapping[str, Any]) -> str:
    """For a run of many claims: what failed, what was refuted, what tested little and what is proved."""
    kind, results = document["kind"], results_of(document)
    groups = {each: [one for one in results if standing_of(one, kind) is each] for each in STANDINGS}
    counts = [f"{len(members)} {standing.name.lower()}" for standing, members in groups.items() if members]
    parts: list[str] = []
    for standing, members in groups.items():
        if standing is VIOLATED:
            parts += map(_counterexample, members)
        elif standing in (REFUTED, WEAK, PROVED) and members:
            names = (one.claim + ("*" if one.found_afresh is False else "") for one in members)
            parts.append(_wrapped(f"{standing.name}: {', '.join(names)}"))
            if any(one.found_afresh is False for one in members):
                parts[-1] += "\n  * by its stored case; this run did not find it afresh"
        elif standing is not HELD:
            parts.append(_by_cause(standing, members))
    parts += map(_argument, results)
    passes = [one for one in results if one.verdict == "holds" and any(each["open"] for each in one.ledgers)]
    parts.append("\n".join(_wrapped(f"Held, not all judged: {one.claim}: {_counts(one)}") for one in passes))
    total = f"{values.counted(len(results), 'claim')}: {'; '.join(counts)}"
    return printable(*parts, f"{total}\nverdict: {document['verdict']}")


def printable(*parts: str) -> str:
    text = "\n\n".join(filter(None, parts))
    return "".join(char if char.isprintable() or char == "\n" else "?" for char in text)


def _wrapped(text: str) -> str:
    options: dict[str, Any] = {"break_on_hyphens": False, "break_long_words": False}
    return textwrap.fill(text, _WIDTH, subsequent_indent="  ", **options)


def label_of(result: Result) -> str:
    """Tells apart the results of one claim on several methods."""
    return f"{result.claim} on {result.method}" if result.method else result.claim


def _row(result: Result, kind: str) -> tuple[str, ...]:
    remarks = [_counts(result), result.message, "tested little" if result.weakness else ""]
    if result.argument and result.expected == "holds":
        remarks.append(f"argument: {result.argument}")
    if standing_of(result, kind) is REFUTED:
        remarks = ["refuted, as expected", origin(result), *remarks]
    elif kind == "verify" and result.expected == "violated":
        remarks.insert(0, "NOT refuted, though it should be")
    tightness = "" if result.tightness is None else values.tightness(result.tightness)
    counts = (f"{result.instances:,}", f"{result.checks:,}")
    remark = "; ".join(filter(None, remarks))
    return label_of(result), result.verdict, result.evidence, *counts, tightness, remark


def _counts(result: Result) -> str:
    """The ledger that the verdict comes from, and each finer one that has an open entry."""
    shown = [*result.ledgers[:1], *(each for each in result.ledgers[1:] if each["open"])]
    return "; ".join(each["text"] for each in shown)


def _by_cause(standing: Standing, results: Sequence[Result]) -> str:
    claims: dict[str, list[str]] = {}
    for result in results:
        cause = result.message or standing.meaning
        if standing is UNDECIDED and result.ledgers:
            cause += f" ({_counts(result)})"
        claims.setdefault(cause, []).append(label_of(result))
    return "\n".join(_wrapped(f"{standing.name}: {', '.join(ids)}: {cause}") for cause, ids in claims.items())


def _the_rest(others: Sequence[Result]) -> str:
    counts = Counter(result.verdict == "holds" for result in others)
    verbs = {True: ("holds", "hold"), False: ("does not apply", "do not apply")}
    told = " and ".join(f"{count} {verbs[key][count > 1]}" for key, count in counts.items())
    return f"Of the other claims, {told}. --json and --out list them all." if others else ""


def _proved(result: Result) -> str:
    lines = [_wrapped(text_of(mapping(result.certificate).get("scope")))]
    return "\n".join(filter(None, [*lines, result.replay and f"  check it: {result.replay}"]))


def _argument(result: Result) -> str:
    """Nothing for a proof that is complete, or that is of a statement known to be false."""
    if result.argument in (None, "complete") or result.expected == "violated":
        return ""
    details = mapping(result.argument_details)
    gap = mapping(details.get("gap"))
    rows = [("weakest", details.get("weakest")), ("statement", mapping(gap.get("statement")).get("text"))]
    if gap:
        rows += [row for row in _sides(gap) if row[1]]
    formulas = mapping(gap.get("formulas")).items()
    rows += [("constants", _equations(mapping(gap.get("constants"))))]
    rows += [("every t", _equations({name: mapping(value).get("text") for name, value in formulas}))]
    for step in map(mapping, gap.get("steps", [])):
        rows += [(f"t = {step.get('t')}", _equations({name: step[name] for name in step if name != "t"}))]
    lines = [
        f"  {label + ':':11}{values.clipped(str(value), _LONGEST_LINE)}" for label, value in rows if value
    ]
    return "\n".join(
        [_wrapped(f"{result.claim}, argument: {result.argument}: {details.get('message')}"), *lines]
    )


def _equations(known: Mapping[str, Any]) -> str:
    return ", ".join(f"{name} = {value}".replace("'", "") for name, value in known.items())


def _counterexample(result: Result) -> str:
    witness = mapping(result.witness)
    violation = mapping(witness.get("violation"))
    link = f", in link {violation['link']} of {len(result.statement)}" if "link" in violation else ""
    heading = f"{label_of(result)} is violated{_at_step(violation)}{link}"
    rows = [("statement", violation.get("statement")), *_sides(violation)]
    rows += [(key, violation.get(key)) for key in ("expected", "found", "given", "scores", "hint")]
    if line := mapping(violation.get("line")):
        reason = f" ({line['reason']})" if line.get("reason") else ""
        rows.append(("proof", f"line {line.get('number')} is the first to fail{_at_step(line)}{reason}"))
        if (failed := mapping(line.get("statement")).get("text")) != violation.get("statement"):
            rows += [("line", failed), *_sides(line)]
    inputs = {
        k: v for k, v in mapping(witness.get("inputs")).items() if k not in mapping(violation.get("values"))
    }
    rows += [
        ("problem", witness.get("problem") and json.dumps(values.abridged(witness["problem"]))),
        ("method", " ".join(filter(None, (witness.get("method"), witness.get("rule"))))),
        ("ties", witness.get("ties")),
        ("inputs", inputs and json.dumps(inputs)),
    ]
    lines = [
        f"  {label + ':':11}{values.clipped(str(value), _LONGEST_LINE)}" for label, value in rows if value
    ]
    return "\n".join([heading, *lines, *([f"  reproduce: {result.replay}"] if result.replay else [])])


def _at_step(violation: Mapping[str, Any]) -> str:
    return f" at step {violation['step']}" if "step" in violation else ""


def _sides(violation: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    digits = values.telling_digits(violation.get("left"), violation.get("right"))
    for side in ("left", "right"):
        if side in violation:
            yield side, values.shown(violation[side], digits)
    known = mapping(violation.get("values")).items()
    yield "where", ", ".join(f"{name} {values.equated(value, 4)}" for name, value in known)
