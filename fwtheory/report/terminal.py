"""Results as text for a terminal."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from flint import fmpq

from fwtheory.exact.arrays import to_float

_LONGEST_LINE = 2000
_SHORT_NUMBER = 24


def table(header: Sequence[str], rows: Sequence[Sequence[str]], *, right: Sequence[int] = ()) -> str:
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]

    def line(cells: Sequence[str]) -> str:
        padded = (
            c.rjust(w) if i in right else c.ljust(w)
            for i, (c, w) in enumerate(zip(cells, widths, strict=True))
        )
        return "  ".join(padded).rstrip()

    return "\n".join(map(line, (header, ["-" * width for width in widths], *rows)))


def summary(document: Mapping[str, Any]) -> str:
    """The table of results, then each counterexample that is news, then the verdict."""
    expects = document["kind"] == "verify"
    results = document["results"]
    header = ("claim", "verdict", "evidence", "instances", "checks", "tightness", "remark")
    parts = [table(header, [_row(result, expects) for result in results], right=(3, 4, 5))]
    if notes := [line for result in results for line in _notes(result, expects)]:
        parts.append("\n".join(notes))
    for result in results:
        if result["verdict"] == "violated" and not (expects and result["expected"] == "violated"):
            parts.append("\n".join(_counterexample(result)))
    parts.append(f"verdict: {document['verdict']}")
    return "".join(char if char.isprintable() or char == "\n" else "?" for char in "\n\n".join(parts))


def _row(result: Mapping[str, Any], expects: bool) -> tuple[str, ...]:
    remarks = [result["message"], "tested little" if result["weakness"] else ""]
    if expects and result["expected"] == "violated":
        refuted = result["verdict"] == "violated"
        remarks.insert(0, "refuted, as expected" if refuted else "NOT refuted, though it should be")
    tightness = "" if result["tightness"] is None else f"{result['tightness']:.3g}"
    counts = (f"{result['instances']:,}", f"{result['checks']:,}")
    remark = "; ".join(filter(None, remarks))
    return result["claim"], result["verdict"], result["evidence"], *counts, tightness, remark


def _notes(result: Mapping[str, Any], expects: bool) -> Iterator[str]:
    """How telling the instances were. The table's tightness already shows a slack pass."""
    counts = [f"{name}: {count}" for name, count in result["milestones"].items()] if expects else []
    weakness = [result["weakness"]] if result["weakness"] and "tightness" not in result["weakness"] else []
    if counts or weakness:
        yield f"{result['claim']}: {'; '.join(counts + weakness)}"


def _counterexample(result: Mapping[str, Any]) -> Iterator[str]:
    witness = result["witness"] or {}
    violation = witness.get("violation", {})
    yield f"{result['claim']} is violated" + (f" at step {violation['step']}" if "step" in violation else "")
    lines = {
        "statement": violation.get("statement"),
        "left": _number(violation.get("left")),
        "right": _number(violation.get("right")),
        "expected": violation.get("expected"),
        "found": violation.get("found"),
        "problem": witness.get("problem") and json.dumps(witness["problem"]),
        "method": " ".join(filter(None, (witness.get("method"), witness.get("rule")))),
        "ties": witness.get("ties"),
        "inputs": witness.get("inputs") and json.dumps(witness["inputs"]),
    }
    for label, value in lines.items():
        if value:
            text = str(value)
            yield f"  {label + ':':11}{text if len(text) <= _LONGEST_LINE else text[:_LONGEST_LINE] + ' …'}"
    if result["replay"]:
        yield f"  reproduce: {result['replay']}"


def _number(enclosure: Any) -> str | None:
    if not isinstance(enclosure, Mapping):
        return None if enclosure is None else str(enclosure)
    lo, hi = fmpq(enclosure["lo"]), fmpq(enclosure["hi"])
    low, high = f"{to_float(lo):.10g}", f"{to_float(hi):.10g}"
    if lo == hi and len(enclosure["lo"]) <= _SHORT_NUMBER:
        return str(lo) if lo.q == 1 else f"{lo} ≈ {low}"
    return f"≈ {low}" if low == high else f"between {low} and {high}"
