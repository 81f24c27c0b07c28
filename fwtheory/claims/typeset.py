"""A claim in words and formulas, for the terminal and the report."""

import html
import re
from functools import cache
from typing import Any

import sympy
from sympy.printing.mathml import MathMLPresentationPrinter

from fwtheory.claims.claim import Claim, Free
from fwtheory.claims.symbols import NOTATION


def text(expression: Any) -> str:
    """In the syntax of a conjecture."""
    if isinstance(expression, sympy.Eq):
        return f"{text(expression.lhs)} == {text(expression.rhs)}"
    return re.sub(r"\b(Min|Max)\(", lambda match: match[0].lower(), sympy.sstr(expression))


def formula(expression: Any) -> dict[str, str]:
    shown = {symbol: _shown(symbol) for symbol in expression.free_symbols}
    printer = MathMLPresentationPrinter()
    plain_symbol = printer._print_Symbol
    printer._print_Symbol = lambda symbol, *style: plain_symbol(shown.get(symbol, symbol), *style)
    # SymPy names some characters by entities that only HTML knows.
    mathml = re.sub(
        r"&(?!lt;|gt;|amp;)#?\w+;", lambda match: html.unescape(match[0]), printer.doprint(expression)
    )
    names = {symbol: sympy.latex(display).replace("ΣΔ", r"\Sigma\Delta") for symbol, display in shown.items()}
    return {"text": text(expression), "latex": sympy.latex(expression, symbol_names=names), "mathml": mathml}


def _shown(symbol: Any) -> Any:
    return sympy.Symbol(NOTATION[symbol].display) if symbol in NOTATION else symbol


def hypotheses(claim: Claim) -> list[str]:
    methods = [name + (f" ({', '.join(rules)})" if rules else "") for name, rules in claim.methods.items()]
    free = [(name, value) for name, value in claim.definitions.items() if isinstance(value, Free)]
    return [
        *([f"method: {'; '.join(methods)}"] if methods else []),
        *(assumption.text for assumption in claim.assumes),
        *([] if claim.when is None else [f"at each step with {text(claim.when)}"]),
        *(f"any {name} from {value.least} to {value.most}" for name, value in free),
    ]


@cache
def presentation(claim: Claim) -> dict[str, Any]:
    """The fields of a Result that describe its claim."""
    defined = [(symbol, claim.definitions[symbol.name]) for symbol in claim.where]
    glossed = sorted(
        (symbol for symbol in claim.symbols if symbol in NOTATION), key=lambda symbol: symbol.name.lower()
    )
    return {
        "claim": claim.id,
        "title": claim.title,
        "source": claim.source,
        "note": claim.note,
        "expected": claim.expected,
        "evidence": claim.evidence,
        "evidence_note": claim.evidence_note,
        "statement": [formula(relation) for relation in claim.relations],
        "definitions": [
            formula(sympy.Eq(symbol, value, evaluate=False))
            for symbol, value in defined
            if isinstance(value, sympy.Basic)
        ],
        "notation": [formula(symbol) | {"meaning": NOTATION[symbol].meaning} for symbol in glossed],
        "hypotheses": hypotheses(claim),
    }
