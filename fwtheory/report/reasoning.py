"""A result's reasoning, ready to be told: a proof for every t as an induction, or the numbers of a gap."""

from typing import Any, NamedTuple

from fwtheory.claims.results import Result
from fwtheory.claims.typeset_marks import displayed
from fwtheory.report.saved import entries, mapping, text_of
from fwtheory.report.worked import as_formula

_PARTS = {"invariant": "Invariant", "base": "Base", "step": "Step", "conclusion": "Conclusion"}


class Telling(NamedTuple):
    """One proof, for all the rules that it is `about`. `parts` has the passages under each heading."""

    about: list[str]
    parts: dict[str, list[dict[str, Any]]]


def tellings_of(result: Result) -> list[Telling]:
    """Rules whose proofs read alike share one."""
    found: list[Telling] = []
    for account in result.account:
        parts: dict[str, list[dict[str, Any]]] = {}
        for passage in map(mapping, entries(account.get("passages"))):
            formulas = [_formula(each) for each in entries(passage.get("formulas"))]
            heading = _PARTS.get(text_of(passage.get("part")), "Step")
            parts.setdefault(heading, []).append(
                {"words": text_of(passage.get("words")), "formulas": formulas}
            )
        same = next((telling for telling in found if telling.parts == parts), None)
        if same is None:
            found.append(same := Telling([], parts))
        same.about.append(text_of(account.get("about")))
    return found


def argument_of(result: Result) -> dict[str, Any] | None:
    """Whether the lines give the statement. Of a known erratum, only a gap is told."""
    if result.argument is None or (result.expected == "violated" and result.argument != "gap"):
        return None
    details = mapping(result.argument_details)
    gap = mapping(details.get("gap"))
    steps = [mapping(step) for step in entries(gap.get("steps"))]
    names = list(dict.fromkeys(name for step in steps for name in step))
    return {
        "kind": result.argument,
        "message": text_of(details.get("message")),
        "lines": entries(details.get("lines")),
        "weakest": text_of(details.get("weakest")),
        "gap": gap,
        "constants": [
            (_symbol(name, result), value) for name, value in mapping(gap.get("constants")).items()
        ],
        "formulas": [
            (_symbol(name, result), _formula(each)) for name, each in mapping(gap.get("formulas")).items()
        ],
        "columns": [_symbol(name, result) for name in names],
        "rows": [[step.get(name) for name in names] for step in steps],
    }


def _formula(saved: Any) -> dict[str, str]:
    return {key: text_of(value) for key, value in mapping(saved).items()}


def _symbol(name: str, result: Result) -> dict[str, str]:
    """A gap gives a length by its square, under a name that ends in `_sq`."""
    base = name.removesuffix("_sq")
    known = next((each for each in result.notation if each.get("text") == base), None)
    symbol = known or as_formula(displayed(base), base)
    if base == name:
        return symbol
    return {"text": f"{base}**2", "mathml": f"<msup><mrow>{symbol.get('mathml', '')}</mrow><mn>2</mn></msup>"}
