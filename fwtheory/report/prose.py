"""Sets the bits of mathematics in a line of plain text."""

import re

from markupsafe import Markup, escape

from fwtheory.claims.typeset_marks import GREEK

_NAMES = {**GREEK, "D_star": "D∗", "dim_F": "dim F∗", "x_star": "x∗", "mu_face": "μ_F", "h_next": "h_{t+1}"}
_SIGNS = {"<=": "≤", ">=": "≥", "==": "=", "**2": "²", "**3": "³", "**": "^", "*": "·"}
_SCRIPT = re.compile(r"(?<![\w/-])([^\W\d_])_(?:(\d+|[^\W_])(?![^\W²³]|-)|\{([^{}]{1,12})\})")
# In the syntax of a conjecture: a relation or a power, and nothing that a conjecture could not hold.
_FORMULA = re.compile(r"(?=.*(?:[<>]|==|\*\*))[\w .,()+*/<>=-]+")


def prose(text: str, *, has_formulas: bool = False) -> Markup:
    """The t of x_t becomes a subscript, and beta*D_K**2 reads as it would in print.

    Within a sentence that needs `has_formulas`, since it might be a command to paste.
    """
    if has_formulas or text in _NAMES or _FORMULA.fullmatch(text):
        text = re.sub(r"\w+", lambda match: _NAMES.get(match[0], match[0]), text).replace("sqrt(", "√(")
        signs = r"[<>=]=|\*\*(?:[23](?![\d.]))?|(?<=[\w)∗])\*(?=[\w(])"
        text = re.sub(signs, lambda match: _SIGNS[match[0]], text).replace("∗", "*")
    return Markup(
        _SCRIPT.sub(lambda match: f"{match[1]}<sub>{match[2] or match[3]}</sub>", str(escape(text)))
    )
