"""Sets the bits of mathematics in a line of plain text."""

import re

from markupsafe import Markup, escape

from fwtheory.claims.typeset_marks import GREEK

_NAMES = {**GREEK, "D_star": "D*", "dim_F": "dim F*", "x_star": "x*"}
_SIGNS = {"&lt;=": "≤", "&gt;=": "≥", "==": "=", "**2": "²", "**3": "³"}
_SCRIPT = re.compile(r"(?<![\w/-])([^\W\d_])_(?:([^\W_])(?![\w/-])|\{([^{}]{1,12})\})")


def prose(text: str) -> Markup:
    """The t of x_t becomes a subscript."""
    return Markup(
        _SCRIPT.sub(lambda match: f"{match[1]}<sub>{match[2] or match[3]}</sub>", str(escape(text)))
    )


def condition(text: str) -> Markup:
    """A hypothesis, which may be written in the syntax of a conjecture."""
    if not re.search("[<>=]=|[<>]", text):
        return prose(text)
    marked = str(prose(re.sub(r"\w+", lambda match: _NAMES.get(match[0], match[0]), text)))
    return Markup(re.sub(r"&[lg]t;=|==|\*\*[23](?![\d.])", lambda match: _SIGNS[match[0]], marked))
