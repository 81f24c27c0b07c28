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


class _MathML(MathMLPresentationPrinter):  # type: ignore[misc]
    """Prints symbols in their display form, and cases as a table."""

    def _print_Symbol(self, symbol: Any, *style: Any) -> Any:
        return super()._print_Symbol(_shown(symbol), *style)

    def _print_Piecewise(self, piecewise: Any) -> Any:
        table = self._element("mtable")
        for value, condition in piecewise.args:
            if condition == sympy.true:
                case = [self._element("mtext", "otherwise")]
            else:
                case = [self._element("mtext", "if\u00a0"), self._print(condition)]
            cells = self._element("mtd", self._print(value)), self._element("mtd", *case)
            table.appendChild(self._element("mtr", *cells))
        return self._element("mrow", self._element("mo", "{"), table)

    def _element(self, tag: str, *children: Any) -> Any:
        element = self.dom.createElement(tag)
        for child in children:
            element.appendChild(self.dom.createTextNode(child) if isinstance(child, str) else child)
        return element


def formula(expression: Any) -> dict[str, str]:
    shown = {symbol: _shown(symbol) for symbol in expression.free_symbols}
    # SymPy names some characters by entities that only HTML knows.
    mathml = re.sub(
        r"&(?!lt;|gt;|amp;)#?\w+;", lambda match: html.unescape(match[0]), _MathML().doprint(expression)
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
