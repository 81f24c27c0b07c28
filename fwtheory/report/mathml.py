"""Lets through only the presentation elements of MathML, since a results file may come from anyone."""

import math
import re
from collections.abc import Iterable, Iterator
from xml.etree import ElementTree

from markupsafe import Markup, escape

Row = list[ElementTree.Element]

_TOKENS = {"mi", "mn", "mo", "mtext"}
_LAYOUT = {"mrow", "mfrac", "msqrt", "mroot", "msub", "msup", "msubsup", "mover", "munder", "munderover"}
_LAYOUT |= {"mtable", "mtr", "mtd", "mstyle", "mspace"}
_ATTRIBUTES = {"form", "mathvariant", "stretchy", "displaystyle", "linethickness", "width"}
_ATTRIBUTES |= {"minsize", "maxsize"}
_BARE_LESS_THAN = "<mo><</mo>"  # as SymPy writes it
_TYPOGRAPHY = str.maketrans("-ⅇ", "−e")
_LONGEST = 50_000
# In em, what fits across a phone.
_WIDEST = 19
_OPENING, _CLOSING = ("(", "[", "{", "⟨", "⌈", "⌊"), (")", "]", "}", "⟩", "⌉", "⌋")


def typeset(formula: dict[str, str], *, display: bool = False) -> Markup:
    """Falls back on the formula's plain text."""
    source = formula.get("mathml", "")
    try:
        if not source or len(source) > _LONGEST:
            raise ValueError(source)
        # Wrapped in an element, the source cannot declare entities.
        tree = ElementTree.fromstring(f"<mrow>{source.replace(_BARE_LESS_THAN, '<mo>&lt;</mo>')}</mrow>")
        pieces = [
            (math.ceil(_width(piece)), Markup().join(map(_rebuilt, piece)))
            for piece in _unbreakable_pieces(list(_spliced(tree)))
        ]
    except (ElementTree.ParseError, ValueError, RecursionError):
        return Markup("<code>{}</code>").format(formula.get("text", ""))
    # The style sheet shrinks a piece that is still wider than its place.
    wrapper = Markup('<math displaystyle="{}" style="--width: {}">{}</math>')
    return Markup("<wbr>").join(wrapper.format(str(display).lower(), *piece) for piece in pieces)


def _unbreakable_pieces(elements: Row) -> list[Row]:
    """Browsers never break a line within <math>, so it is cut at outermost sums, relations and commas."""
    pieces: list[Row] = [[]]
    for element in elements:
        # A lone symbol stays with what follows it.
        if _is_break(element) and len(pieces[-1]) > 1 and not _awaits_operand(pieces[-1][-1]):
            element.set("form", "infix")
            pieces.append([])
        elif pieces[-1] and (pieces[-1][-1].tag, pieces[-1][-1].text) == ("mo", ","):
            pieces.append([])
        pieces[-1].append(element)
    return [part for piece in pieces for part in _narrowed(piece)]


def _narrowed(piece: Row) -> list[Row]:
    """A piece that is too wide for a phone is cut within its brackets, or else between its factors."""
    if _width(piece) <= _WIDEST:
        return [piece]
    widest = max(piece, key=lambda element: _width([element]))
    place = piece.index(widest)
    if widest.tag == "mrow" and widest.find("mtable") is None and _width([widest]) > _WIDEST / 2:
        return _unbreakable_pieces([*piece[:place], *_opened(widest), *piece[place + 1 :]])
    cuts = [cut for cut in range(1, len(piece)) if _may_cut(piece[cut - 1], piece[cut])]
    if not cuts:
        return [piece]
    cut = min(cuts, key=lambda cut: max(_width(piece[:cut]), _width(piece[cut:])))
    for end in (piece[cut - 1], piece[cut]):
        if _is_break(end):
            end.set("form", "infix")
    return [*_narrowed(piece[:cut]), *_narrowed(piece[cut:])]


def _opened(row: ElementTree.Element) -> Row:
    """Brackets that may end in different pieces get one fixed size."""
    is_tall = row.find(".//mfrac") is not None
    for element in row:
        if element.tag == "mo" and element.text in (*_OPENING, *_CLOSING):
            size = {"minsize": "2.2em", "maxsize": "2.2em"} if is_tall else {"stretchy": "false"}
            element.attrib.update(size, form="prefix" if element.text in _OPENING else "postfix")
    return list(row)


def _awaits_operand(element: ElementTree.Element) -> bool:
    return element.tag == "mo" and element.text not in _CLOSING


def _may_cut(left: ElementTree.Element, right: ElementTree.Element) -> bool:
    is_function = left.tag == "mi" and len(left.text or "") > 1
    is_closed = right.tag == "mo" and right.text in (*_CLOSING, ",")
    return not (is_function or is_closed or (_awaits_operand(left) and not _is_break(left)))


def _width(elements: Iterable[ElementTree.Element]) -> float:
    """A generous estimate, in em."""
    total = 0.0
    for element in elements:
        parts = [_width([child]) for child in element]
        if not parts:
            total += (
                1.5
                if _is_break(element) or element.get("width") == "1em"
                else 0.1 + 0.64 * len(element.text or "")
            )
        elif element.tag in ("mfrac", "mtable", "mover", "munder", "munderover"):
            total += max(parts) + 0.3
        elif element.tag in ("msub", "msup", "msubsup"):
            total += parts[0] + 0.75 * max(parts[1:], default=0)
        else:
            total += sum(parts) + {"msqrt": 1, "mroot": 1, "mtd": 0.8}.get(element.tag, 0)
    return total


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
