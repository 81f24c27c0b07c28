"""`fwtheory constants`: the constants of a problem, or the geometry of a polytope."""

import argparse
import json
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from flint import fmpq

from fwtheory.cli.options import add_seconds
from fwtheory.constants.entry import Turn
from fwtheory.constants.summary import DEFAULT_SECONDS, summarise
from fwtheory.constants.table import TABLE
from fwtheory.exact.short import brief, decimal_text, enclosure_text

_MOST_LINES = 40
_MOST_ENTRIES = 16
_LONGEST_FORM = 90
_MOST_REPEATS = 5
_UNDECIDED = 3

_Summary = dict[str, Any]


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", type=Path, metavar="FILE", help="a problem in JSON, or a polytope as cdd or lrs writes it"
    )
    add_seconds(parser, DEFAULT_SECONDS)


def run(args: argparse.Namespace) -> int:
    summary = summarise(args.file, args.seconds)
    print(json.dumps(summary) if args.json else "\n".join(_text(summary)))
    return _UNDECIDED if summary["undecided"] else 0


def _text(summary: _Summary) -> Iterator[str]:
    """One line stands for all the constants that a curved set, or the logistic loss, does not have."""
    reasons = Counter(summary["undefined"].values())
    common = [reason for reason, count in reasons.items() if count > _MOST_REPEATS]
    if summary["ambient_dim"] is not None:  # or the time ran out before anything was found
        yield from (line for line in _lines(summary) if not line.endswith(tuple(common)))
        yield from _further(summary)
        yield from _legend(summary)
    yield from (f"Other constants are left out, as {reason}." for reason in common)
    if summary["undecided"]:
        yield "\nUndecided"
        for reason in dict.fromkeys(summary["undecided"].values()):
            keys = [key for key, own in summary["undecided"].items() if own == reason]
            yield f"  {', '.join(keys)}: {reason}"


def _lines(summary: _Summary) -> Iterator[str]:
    yield from (f"Note: {note}\n" for note in summary["notes"])
    yield "The set K"
    yield _line("dimension", f"{_shown(summary, 'dim')}, in {summary['ambient_dim']} coordinates")
    for label, key in (("vertices", "vertices"), ("facets", "facets"), ("D_K²", "diameter_sq")):
        yield _line(label, _shown(summary, key))
    yield _line("pyramidal width²", _shown(summary, "width_sq"))
    if face := summary["width_face"]:
        yield _line("  attained by a face", f"of dimension {face['dim']}")
        yield from _listed("  with the vertices", [_vector(vertex) for vertex in face["vertices"] or ()])
    yield from _conditioning(summary, "polytope")
    if "x_star" in summary:
        yield from _optimum(summary)
        yield from _face(summary)
        yield from _objective(summary)


def _legend(summary: _Summary) -> Iterator[str]:
    yield "\nValues are exact unless marked as enclosures, which are proven. --json gives every digit."
    if any(isinstance(entry, dict) and entry.get("evidence") == "numerical" for entry in summary.values()):
        yield "A numerical enclosure comes from floats, and allows for their rounding."


def _optimum(summary: _Summary) -> Iterator[str]:
    yield "\nThe optimum"
    yield _line("f*", _shown(summary, "f_star"))
    if summary["x_star"]:
        yield _line("x*", _vector(summary["x_star"]))
    elif near := summary["near_optimum"]:
        yield _line("x* in floats", f"({_joined([f'{entry + 0:.6g}' for entry in near['x']])})")
        if near["radius"] is not None:
            yield _line("  is within", f"{near['radius']:.2g} of the one optimum")
    if summary["unique"] is not None:
        yield _line("X*", "one point" if summary["unique"] else f"of dimension {summary['optimal_set_dim']}")
    yield _line("non-zeros of x*", _shown(summary, "nonzeros"))
    yield _line("inner radius² at x*", _shown(summary, "inner_radius_sq"))
    if certificate := summary["certificate"]:
        yield _line("∇f(x*)", _vector(certificate["gradient"]))
        yield _line("Frank-Wolfe gap", f"{certificate['frank_wolfe_gap']}, which proves that x* is optimal")
        if certificate["multipliers"] is not None:
            parts = [f"{brief(fmpq(part['y']))} on row {part['row']}" for part in certificate["multipliers"]]
            yield _line("KKT multipliers", _once_about(_joined(parts)) or "all 0")


def _face(summary: _Summary) -> Iterator[str]:
    yield "\nThe optimal face F*"
    yield _line("dimension", _shown(summary, "face_dim"))
    yield _line("D_F*²", _shown(summary, "face_diameter_sq"))
    yield _line("D*²", _shown(summary, "d_star_sq"))
    if cover := summary["d_star"]:
        marks = [" (farthest pair)" * (i in cover["farthest"]) for i in range(len(cover["vertices"]))]
        vertices = [
            _vector(v) + mark * (len(marks) > 2) for v, mark in zip(cover["vertices"], marks, strict=True)
        ]
        yield from _listed("  X* lies in the hull of", vertices)
    fails = summary["delta"] is not None and summary["delta"]["hi"] == "0"
    yield _line("δ", _shown(summary, "delta") + " (strict complementarity fails)" * fails)
    if summary["face"] is not None and summary["face"] == summary["polytope"]:
        yield _line("ξ, ψ², μ²", "those of K")
    else:
        yield from _conditioning(summary, "face")


def _objective(summary: _Summary) -> Iterator[str]:
    yield "\nThe objective"
    for label, key, best in (("β", "beta", "least"), ("α", "alpha", "largest")):
        if summary[key] and summary[key].get("evidence") == "declared":
            title = label
        elif key not in summary["given"]:
            title = f"{best} {label}"
        elif summary[key]:
            title = f"{label}, given and valid"
        else:
            title = f"{label}, given"
        yield _line(title, _shown(summary, key))
    yield _line("strong convexity σ", _shown(summary, "sigma"))
    yield _line("curvature constant C_f", _shown(summary, "curvature_constant"))
    yield _line("κ", _shown(summary, "kappa"))
    yield _line("start x₁", _vector(summary["start"]))
    yield _line("D_L²", _shown(summary, "level_diameter_sq"))


def _further(summary: _Summary) -> Iterator[str]:
    """The entries of the table that have no place of their own above."""
    further = [entry for entry in TABLE.values() if entry.turn is Turn.LAST and entry.key in summary]
    if further:
        yield "\nFurther constants"
    for entry in further:
        yield _line(entry.label, _shown(summary, entry.key))


def _conditioning(summary: _Summary, key: str) -> Iterator[str]:
    if (found := summary[key]) is None:
        yield _line("ξ, ψ², μ²", _shown(summary, key))
        return
    yield _line("ξ", _real(found["xi"]))
    rows = [f"{index}: {_inequality(row)}" for index, row in enumerate(found["rows"] or ())]
    if found["xi_row"] is not None:
        yield _line("  the slack of row", rows[found["xi_row"]])
        yield _line("  at the vertex", _vector(found["xi_vertex"]))
    yield _line("ψ²", _real(found["psi_sq"]))
    yield from _listed("  from the rows", [rows[index] for index in found["psi_rows"] or ()])
    yield _line("μ²", _real(found["mu_sq"]))
    yield from _listed("rows used", rows)


def _line(label: str, text: str) -> str:
    return f"  {label:<25} {text}"


def _listed(label: str, items: Sequence[str]) -> Iterator[str]:
    for index, item in enumerate(items[:_MOST_LINES]):
        yield _line("" if index else label, item)
    if len(items) > _MOST_LINES:
        yield _line("", f"and {len(items) - _MOST_LINES} more")


def _shown(summary: _Summary, key: str) -> str:
    if key in summary["undefined"]:
        return f"undefined: {summary['undefined'][key]}"
    if summary[key] is None:
        return "undecided"
    shown = _real(summary[key]) if isinstance(summary[key], dict) else brief(fmpq(summary[key]))
    return f"undecided, {shown}" if key in summary["undecided"] else shown


def _real(entry: dict[str, Any]) -> str:
    lo, hi = fmpq(entry["lo"]), fmpq(entry["hi"])
    if entry.get("evidence") == "declared":
        return f"{brief(lo)} (declared, and taken on trust)"
    if "evidence" in entry and lo != hi:
        return f"in {enclosure_text(lo, hi)} (numerical enclosure)"
    if lo == hi:
        return f"{lo} ≈ {decimal_text(lo)}" if lo.q > 1000 and brief(lo) == str(lo) else brief(lo)
    if "closed_form" not in entry:
        return f"in {enclosure_text(lo, hi)} (enclosure)"
    form = entry["closed_form"]
    if len(form) > _LONGEST_FORM:
        form = f"the largest root of a polynomial of degree {len(entry['minimal_polynomial']) - 1}"
    return f"{form} ≈ {decimal_text(lo)}"


def _joined(parts: Sequence[str], separator: str = ", ") -> str:
    return separator.join([*parts[:_MOST_ENTRIES], "…"] if len(parts) > _MOST_ENTRIES else parts)


def _vector(entries: Sequence[str]) -> str:
    return _once_about(f"({_joined([brief(fmpq(entry)) for entry in entries[: _MOST_ENTRIES + 1]])})")


def _once_about(text: str) -> str:
    return f"about {text.replace('about ', '')}" if "about " in text else text


def _inequality(row: dict[str, Any]) -> str:
    terms = []
    for index, text in enumerate(row["a"], start=1):
        if (entry := fmpq(text)) != 0:
            size = "" if abs(entry) == 1 else f"{brief(abs(entry))} "
            terms.append(f"{'+' if entry > 0 else '-'} {size}x{index}")
    left = _joined(terms, " ")
    return _once_about(f"{left[2:] if left[0] == '+' else '-' + left[2:]} ≤ {brief(fmpq(row['b']))}")
