"""Lets through only the presentation elements of MathML, since a results file may come from anyone."""

import re
from xml.etree import ElementTree

from markupsafe import Markup, escape

_TOKENS = {"mi", "mn", "mo", "mtext"}
_LAYOUT = {"mrow", "mfrac", "msqrt", "mroot", "msub", "msup", "msubsup", "mover", "munder", "munderover"}
_LAYOUT |= {"mtable", "mtr", "mtd", "mstyle", "mspace"}
_ATTRIBUTES = {"mathvariant", "stretchy", "displaystyle", "linethickness", "width"}
_LONGEST = 50_000


def typeset(formula: dict[str, str], *, display: bool = False) -> Markup:
    """Falls back on the formula's plain text."""
    source = formula.get("mathml", "")
    try:
        if not source or len(source) > _LONGEST:
            raise ValueError(source)
        # Wrapped in an element, the source cannot declare entities.
        content = _rebuilt(ElementTree.fromstring(f"<mrow>{source}</mrow>"))
    except (ElementTree.ParseError, ValueError, RecursionError):
        return Markup("<code>{}</code>").format(formula.get("text", ""))
    return Markup('<math displaystyle="{}">{}</math>').format(str(display).lower(), content)


def _rebuilt(element: ElementTree.Element) -> Markup:
    if element.tag == "mfenced":
        return _fenced(element)
    if element.tag not in _TOKENS | _LAYOUT:
        raise ValueError(element.tag)
    tag, text = element.tag, (element.text or "").strip()
    if len(element):
        # SymPy nests whole expressions in <mi>, which browsers set as text.
        tag = "mrow" if tag in _TOKENS else tag
        content = Markup().join(map(_rebuilt, element))
    else:
        content = escape("−" if text == "-" else text)
    attributes = Markup().join(
        Markup(' {}="{}"').format(name, value)
        for name, value in element.attrib.items()
        if name in _ATTRIBUTES and re.fullmatch(r"[\w.-]{1,20}", value)
    )
    return Markup("<{0}{1}>{2}</{0}>").format(tag, attributes, content)


def _fenced(element: ElementTree.Element) -> Markup:
    """Older versions of SymPy write <mfenced>, which browsers have dropped."""
    content = Markup("<mo>,</mo>").join(map(_rebuilt, element))
    fences = element.get("open", "("), element.get("close", ")")
    return Markup("<mrow><mo>{}</mo>{}<mo>{}</mo></mrow>").format(fences[0], content, fences[1])
