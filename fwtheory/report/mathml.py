"""Lets through only the presentation elements of MathML, since a results file may come from anyone."""

import re
from collections.abc import Iterator
from xml.etree import ElementTree

from markupsafe import Markup, escape

_TOKENS = {"mi", "mn", "mo", "mtext"}
_LAYOUT = {"mrow", "mfrac", "msqrt", "mroot", "msub", "msup", "msubsup", "mover", "munder", "munderover"}
_LAYOUT |= {"mtable", "mtr", "mtd", "mstyle", "mspace"}
_ATTRIBUTES = {"form", "mathvariant", "stretchy", "displaystyle", "linethickness", "width"}
_BARE_LESS_THAN = "<mo><</mo>"  # as SymPy writes it
_TYPOGRAPHY = str.maketrans("-ⅇ", "−e")
_LONGEST = 50_000


def typeset(formula: dict[str, str], *, display: bool = False) -> Markup:
    """Falls back on the formula's plain text."""
    source = formula.get("mathml", "")
    try:
        if not source or len(source) > _LONGEST:
            raise ValueError(source)
        # Wrapped in an element, the source cannot declare entities.
        tree = ElementTree.fromstring(f"<mrow>{source.replace(_BARE_LESS_THAN, '<mo>&lt;</mo>')}</mrow>")
        pieces = [Markup().join(map(_rebuilt, piece)) for piece in _unbreakable_pieces(tree)]
    except (ElementTree.ParseError, ValueError, RecursionError):
        return Markup("<code>{}</code>").format(formula.get("text", ""))
    wrapper = Markup('<math displaystyle="{}">{}</math>')
    return Markup("<wbr>").join(wrapper.format(str(display).lower(), piece) for piece in pieces)


def _unbreakable_pieces(tree: ElementTree.Element) -> list[list[ElementTree.Element]]:
    """Browsers never break a line within <math>, so it is cut at outermost sums, relations and commas."""
    pieces: list[list[ElementTree.Element]] = [[]]
    for element in _spliced(tree):
        # A lone symbol stays with what follows it.
        if _is_break(element) and len(pieces[-1]) > 1 and pieces[-1][-1].tag != "mo":
            element.set("form", "infix")
            pieces.append([])
        elif pieces[-1] and (pieces[-1][-1].tag, pieces[-1][-1].text) == ("mo", ","):
            pieces.append([])
        pieces[-1].append(element)
    return pieces


def _spliced(row: ElementTree.Element) -> Iterator[ElementTree.Element]:
    for child in row:
        inner = list(child) if child.tag == "mrow" else []
        only_sums = all(_is_break(element) for element in inner if element.tag == "mo")
        if inner and only_sums and all(_is_break(element) for element in row if element.tag == "mo"):
            yield from _spliced(child)
        else:
            yield child


def _is_break(element: ElementTree.Element) -> bool:
    return element.tag == "mo" and element.text in ("=", "<", ">", "≤", "≥", "∈", "+", "-", "−")


def _rebuilt(element: ElementTree.Element) -> Markup:
    if element.tag == "mfenced":
        return _fenced(element)
    if element.tag not in _TOKENS | _LAYOUT:
        raise ValueError(element.tag)
    if element.tag == "msup" and len(element) == 2 and element[0].tag == "msub":
        return Markup("<msubsup>{}</msubsup>").format(Markup().join(map(_rebuilt, [*element[0], element[1]])))
    tag, text = element.tag, (element.text or "").strip(" \n")
    if len(element):
        # SymPy nests whole expressions in <mi>, which browsers set as text.
        tag = "mrow" if tag in _TOKENS else tag
        content = Markup().join(map(_rebuilt, element))
    else:
        content = escape(text.translate(_TYPOGRAPHY))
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
