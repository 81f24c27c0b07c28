"""Gathers what the page of one result shows."""

import math
from typing import Any

from fwtheory.claims.results import Result
from fwtheory.report import pictures, worked
from fwtheory.report.assets import Assets
from fwtheory.report.saved import mapping
from fwtheory.report.solved import solved

# A line that some run brings this near to equality loses nothing worth the name.
_TIGHT = 0.9
_SHOWN_APART = ("format", "kind", "claim", "problem", "violation", "iterates", "reproducer", "optimal_face")


def article_of(result: Result, kind: str, assets: Assets) -> dict[str, Any]:
    """Adds the result's figures and data to `assets`."""
    witness = result.witness or {}
    violation = mapping(witness.get("violation"))
    # The tightest case is what a hunt that refutes nothing has to show.
    case = solved(witness or (result.tightest if kind == "hunt" else None) or {})
    scene, curve = pictures.scene_picture(result, case, assets), pictures.curve_picture(result, assets)
    band = pictures.band_picture(result, assets)
    of_case, of_runs = ([scene, curve], [band]) if result.witness else ([scene], [band, curve])
    line = mapping(violation.get("line"))
    inputs = mapping(witness.get("inputs")).items()
    return {
        "case_pictures": list(filter(None, of_case)),
        "run_pictures": list(filter(None, of_runs)),
        "bars": pictures.bars_of(result),
        "slope": _slope(result.slope),
        "violation": violation,
        "symbols": worked.values_in(violation, result),
        "line": line,
        "line_symbols": worked.values_in(line, result),
        "problem": worked.problem_lines(case) if case else [],
        "iterates": worked.iterate_lines(case) if case and witness.get("iterates") else [],
        "setting": {key: value for key, value in witness.items() if key not in _SHOWN_APART}
        | {"inputs": {name: value for name, value in inputs if name not in mapping(violation.get("values"))}},
        "latex": worked.latex_of(result, witness, case),
        "loosest": _loosest_line(result),
    }


def _slope(slope: dict[str, Any] | None) -> dict[str, Any] | None:
    """With each slope also said in words."""
    if slope is None:
        return None

    def meaning(value: float) -> str:
        if slope["axes"] == "log-log":
            return ""
        return f"a tenfold fall in {math.log(10) / -value:,.1f} steps" if value < -1e-12 else "no fall"

    return slope | {f"{name}_means": meaning(slope[name]) for name in ("measured", "proven")}


def _loosest_line(result: Result) -> int | None:
    """The number of the line of the proof that gives away the most, even on the run that suits it least."""
    measured = [
        (line["tightness"], number)
        for number, line in enumerate(result.proof, start=1)
        if line["verdict"] == "holds" and line.get("tightness")
    ]
    tightness, number = min(measured, default=(1, None))
    return number if tightness < _TIGHT and result.verdict != "violated" else None
