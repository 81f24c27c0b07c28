"""A claim in words and formulas, for the terminal and the report."""

import re
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any

import sympy

from fwtheory.claims.claim import Claim, Free, Line
from fwtheory.claims.definitions import used
from fwtheory.claims.recurrence import recurrence_of
from fwtheory.claims.tightness import compares_exponents
from fwtheory.claims.typeset_layout import typeset
from fwtheory.claims.typeset_marks import GREEK, Mark, fenced, phrase, row, sign
from fwtheory.formulas.compiling import conjuncts
from fwtheory.formulas.notation import NOTATION, display_of, key_of

# A parameter that may go this far stands for "or more".
_UNBOUNDED = 1000
_SPELLINGS = {"Min(": "min(", "Max(": "max(", "Abs(": "abs(", "ceiling(": "ceil("}


def text(expression: Any) -> str:
    """In the syntax of a conjecture."""
    if isinstance(expression, sympy.Eq):
        return f"{text(expression.lhs)} == {text(expression.rhs)}"
    return re.sub(r"\b\w+\(", lambda match: _SPELLINGS.get(match[0], match[0]), sympy.sstr(expression))


def formula(expression: Any) -> dict[str, str]:
    return dict(_typeset_once(expression))  # a copy, since it ends in a Result that a user may change


@lru_cache(maxsize=1024)
def _typeset_once(expression: Any) -> dict[str, str]:
    return _formula(text(expression), typeset(expression))


def _formula(plain: str, mark: Mark) -> dict[str, str]:
    return {"text": plain, "latex": " ".join(mark.latex.split()), "mathml": f"<mrow>{mark.mathml}</mrow>"}


def recurrence_formula(line: Line) -> dict[str, str]:
    plain, mark = text(line.relation), typeset(line.relation)
    for number, condition in enumerate(conjuncts(line.when)):
        link = " and " if number else " if "
        plain, mark = plain + link + text(condition), row(mark, phrase(link), typeset(condition))
    return _formula(plain, mark)


def _open_names(claim: Claim) -> Iterator[str]:
    """Of a lemma on sequences."""
    if recurrence := recurrence_of(claim):
        for kind, symbols in (("sequences", recurrence.sequences), ("constants", recurrence.parameters)):
            if symbols:
                yield f"any non-negative {kind}: {', '.join(map(str, symbols))}"


def hypotheses(claim: Claim) -> list[str]:
    methods = [name + (f" ({', '.join(rules)})" if rules else "") for name, rules in claim.methods.items()]
    shown = {symbol: value for symbol, value in claim.where.items() if symbol not in _latitudes(claim)}
    free = [(symbol, value) for symbol, value in shown.items() if isinstance(value, Free)]
    return [
        *([f"method: {'; '.join(methods)}"] if methods else []),
        *([f"sets: {', '.join(claim.sets)}"] if claim.sets else []),
        *(["f is β-smooth, and need not be convex"] if claim.functions == "nonconvex" else []),
        *(["the oracle may miss the least value by oracle_error"] if claim.has_inexact_oracle else []),
        *_open_names(claim),
        *(words for words, _ in claim.assumes),
        *(f"at each step with {text(condition)}" for condition in claim.conditions),
        *(
            f"any {display_of(symbol)} from {_end(value.least)} to {_end(value.most)}"
            for symbol, value in free
        ),
    ]


def _end(number: Any) -> str:
    short = f"{float(number):g}"
    return short if len(str(number)) > 6 and Fraction(short) == Fraction(str(number)) else str(number)


@cache
def presentation(claim: Claim) -> Mapping[str, Any]:
    """The fields of a Result that describe its claim."""
    in_proof = (symbol for line in claim.proof for symbol in line.relation.free_symbols)
    shown = claim.symbols.union(in_proof) - set(_latitudes(claim))
    if recurrence := recurrence_of(claim):
        shown |= used(recurrence.formulas, {})
    glossed = sorted((symbol for symbol in shown if symbol in NOTATION), key=lambda each: each.name.lower())
    return {
        "claim": claim.id,
        "title": claim.title,
        "source": claim.source,
        "group": claim.group,
        "note": claim.note,
        "commentary": claim.commentary() if callable(claim.commentary) else claim.commentary,
        "expected": claim.expected,
        "evidence": claim.evidence,
        "evidence_note": claim.evidence_note,
        "statement": [formula(relation) for relation in claim.relations],
        "definitions": list(_definitions(claim)),
        "notation": [formula(symbol) | {"meaning": NOTATION[symbol].meaning} for symbol in glossed],
        "hypotheses": hypotheses(claim),
        "measure": _measure(claim),
    }


def _measure(claim: Claim) -> str:
    """What its tightness is, in words."""
    if claim.tightness_formula is None:
        return ""
    if claim.tightness != "ratio":
        return text(claim.tightness)
    if compares_exponents(claim.plotted, claim.definitions):
        return "the exponent that the bound promises ÷ the exponent that the run achieves"
    ratio = "actual ÷ bound" if claim.sense == "upper" else "bound ÷ actual"
    return ratio if claim.first_measured_step == 1 else f"{ratio}, from t = 2 on"


def _definitions(claim: Claim) -> Iterator[dict[str, str]]:
    """Those that only the proof uses say so under `part`."""
    if recurrence := recurrence_of(claim):
        yield from map(recurrence_formula, recurrence.lines)
    inputs = [symbol for symbol in claim.where if symbol.name in ("eta", "rho", "oracle_error")]
    is_stated = used([*claim.relations, *claim.conditions, *claim.hypotheses, *inputs], claim.definitions)
    in_proof = used([line.relation for line in claim.proof], claim.definitions) - is_stated
    for symbol, value in _formulas_of(claim).items():
        yield _definition(symbol, value, _latitudes(claim)) | (
            {"part": "proof"} if symbol in in_proof else {}
        )


def _definition(symbol: Any, value: Any, latitudes: dict[Any, Free]) -> dict[str, str]:
    if (latitude := next((each for each in latitudes if value.has(each)), None)) is None:
        return formula(sympy.Eq(symbol, value, evaluate=False))
    free, slope = latitudes[latitude], _slope(value, latitude)
    least, most = (value.xreplace({latitude: sympy.Rational(str(end))}) for end in (free.least, free.most))
    if free.most >= _UNBOUNDED and slope.is_nonnegative:
        return formula(sympy.Ge(symbol, least, evaluate=False))
    least, most = (most, least) if slope.is_nonpositive else (least, most)
    ends = fenced(row(typeset(least), sign(","), typeset(most)), "[]")
    return _formula(f"{text(least)} <= {symbol} <= {text(most)}", row(typeset(symbol), sign("∈"), ends))


def _formulas_of(claim: Claim) -> dict[Any, Any]:
    """The symbols that `where` defines by a formula or a number."""
    values = {symbol: claim.definitions.get(key_of(symbol)) for symbol in claim.where}
    return {symbol: value for symbol, value in values.items() if isinstance(value, sympy.Basic)}


@cache
def _latitudes(claim: Claim) -> dict[Any, Free]:
    """Free parameters such as C_slack, which only move a definition through a range. A paper gives the range.

    They are known by a name that is a word and not a letter.
    """
    stated = sympy.Tuple(*claim.relations, *claim.conditions)
    found: dict[Any, Free] = {}
    for symbol in claim.where:
        free = claim.definitions.get(key_of(symbol))
        if not isinstance(free, Free) or symbol in stated.free_symbols:
            continue
        is_word = any(len(part) > 3 and part not in GREEK for part in str(symbol).split("_"))
        moved = [value for value in _formulas_of(claim).values() if value.has(symbol)]
        if (
            is_word
            and moved
            and not any(value.has(*found) or _slope(value, symbol).has(symbol) for value in moved)
        ):
            found[symbol] = free
    return found


def _slope(value: Any, symbol: Any) -> Any:
    """Free of the symbol where the value, apart from rounding, is linear in it."""
    inner = value.args[0] if isinstance(value, sympy.ceiling | sympy.floor) else value
    return sympy.diff(inner, symbol)
