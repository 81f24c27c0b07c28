"""Gathers what the page of one result shows."""

import math
import re
from pathlib import Path
from typing import Any

from fwtheory.claims.results import Result
from fwtheory.claims.typeset_marks import displayed
from fwtheory.formulas.notation import NOTATION, STANDARD
from fwtheory.report import pictures, worked
from fwtheory.report.assets import Assets
from fwtheory.report.download import download_of
from fwtheory.report.glossary import SYMBOLS, TERMS
from fwtheory.report.reasoning import argument_of, tellings_of
from fwtheory.report.saved import mapping
from fwtheory.report.solved import solved
from fwtheory.report.standfirst import standfirst
from fwtheory.report.tiles import Entry

# A line that some run brings this near to equality loses nothing worth the name.
_TIGHT = 0.9
_SHOWN_APART = ("format", "kind", "claim", "problem", "violation", "iterates", "reproducer", "optimal_face")


def article_of(entry: Entry, kind: str, assets: Assets, folder: Path) -> dict[str, Any]:
    """Adds the result's figures and data to `assets`."""
    result = entry.result
    witness = result.witness or {}
    violation = mapping(witness.get("violation"))
    # The tightest case is what a hunt that refutes nothing has to show.
    case = solved(witness or (result.tightest if kind == "hunt" else None) or {})
    scene, curve = pictures.scene_picture(result, case, assets), pictures.curve_picture(result, assets)
    band = pictures.band_picture(result, assets)
    of_case, of_runs = ([scene, curve], [band]) if result.witness else ([scene], [band, curve])
    line = mapping(violation.get("line"))
    inputs = mapping(witness.get("inputs")).items()
    loosest, loss = _loss(result)
    return {
        "standfirst": standfirst(result, entry.standing),
        "notation": _notation(result),
        "tellings": tellings_of(result),
        "argument": argument_of(result),
        "downloads": {key: download_of(result, key, folder) for key in ("witness", "certificate")},
        "scene": scene,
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
        "loosest": loosest,
        "loss": loss,
    }


def _notation(result: Result) -> list[tuple[dict[str, str], str]]:
    """With ψ and ξ, which stand in no formula, but in the meaning of μ."""
    listed = [(symbol, _meaning(symbol)) for symbol in result.notation]
    meanings = " ".join(meaning for _, meaning in listed)
    further = [TERMS[name] for name in ("ξ", "ψ") if TERMS[name].is_in(meanings)]
    return listed + [(worked.as_formula(displayed(term.name), term.name), term.meaning) for term in further]


def _meaning(symbol: dict[str, str]) -> str:
    """The glossary's, unless a user's symbol only shares its name with a standard one."""
    name, meaning = symbol.get("text", ""), symbol.get("meaning", "")
    is_standard = name in SYMBOLS and meaning == NOTATION[STANDARD[name]].meaning
    if is_standard:
        return SYMBOLS[name].meaning
    # Only a word takes a capital: a symbol would change its meaning.
    return re.sub(r"^(a|[a-z]{2,})(?= )", lambda word: word[0].capitalize(), meaning).removesuffix(".") + "."


def _slope(slope: dict[str, Any] | None) -> dict[str, Any] | None:
    """With each slope also said in words."""
    if slope is None:
        return None

    def meaning(value: float) -> str:
        if slope["axes"] == "log-log":
            return ""
        steps = math.log(10) / -min(value, -1e-300)
        return f"a tenfold fall in {steps:,.{int(steps < 20)}f} steps" if steps < 1e12 else "no fall"

    return slope | {f"{name}_means": meaning(slope[name]) for name in ("measured", "proven")}


def _loss(result: Result) -> tuple[int | None, str]:
    """The number of the line of the proof that gives away the most, and a sentence on it."""
    findings = {
        "tightness": "The proof loses most in line {}, which no run brought above {:.2g}.",
        "on_tightest": "On the claim's tightest run, the proof loses most in line {}, at {:.2g}.",
    }
    for key, sentence in findings.items() if result.verdict == "holds" else ():
        measured = [(line[key], number) for number, line in enumerate(result.proof, start=1) if line.get(key)]
        tightness, number = min(measured, default=(1, None))
        if tightness < _TIGHT:
            return number, sentence.format(number, tightness)
    is_tight = result.verdict == "holds" and all(
        (line.get("tightness") or 0) >= _TIGHT for line in result.proof
    )
    return None, "Each line comes near equality at some step of some run: no single one is slack." * is_tight
