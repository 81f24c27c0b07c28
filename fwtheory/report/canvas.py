"""Draws on a pair of axes in plain SVG. A report has hundreds of plots, too many for Matplotlib."""

import itertools
import textwrap
from collections.abc import Iterable, Sequence
from html import escape
from typing import NamedTuple, TypeAlias

from fwtheory.report.axes import Axis

# Okabe and Ito's palette, which stays distinct under colour blindness.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
INK, QUIET, RED = "#1c2530", "#68727d", "#c2261d"
MARKERS = (
    "m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0",
    "m-3-3h6v6h-6z",
    "m0-4l4 7h-8z",
    "m0-4l4 4-4 4-4-4z",
    "m0 4l4-7h-8z",
    "m-4 0l7-4v8z",
    "m4 0l-7-4v8z",
)
RING, DASH = "m-7 0a7 7 0 1 0 14 0a7 7 0 1 0-14 0", "m-6 0h12"
STAR = "m0-8l2 5.3 5.6.2-4.4 3.5 1.5 5.5-4.7-3.1-4.7 3.1 1.5-5.5-4.4-3.5 5.6-.2z"
_LETTER_WIDTH, _LEGEND_ROW = 7, 19

Point: TypeAlias = Sequence[float | None]


class Drawing(NamedTuple):
    """`width` and `height` are in CSS pixels. `remark` says what a reader must know about the axes."""

    svg: str
    width: int
    height: int
    remark: str


class Frame(NamedTuple):
    """The rectangle that the axes span, in pixels."""

    left: int = 64
    top: int = 12
    width: int = 368
    height: int = 210


class Pen(NamedTuple):
    colour: str
    width: float = 1.6
    dashes: str = ""
    marker: str = ""
    fill: str = "none"

    def path(self, outline: str, *, is_marker: bool = False) -> str:
        dashes = f' stroke-dasharray="{self.dashes}"' if self.dashes and not is_marker else ""
        fill = self.fill if is_marker or not self.marker else "none"
        width = min(self.width, 1.6) if is_marker else self.width
        paint = f'fill="{fill}" stroke="{self.colour}" stroke-width="{width}" stroke-linejoin="round"'
        return f'<path d="{outline}" {paint}{dashes}/>' if outline else ""


class Canvas:
    def __init__(self, x: Axis, y: Axis, frame: Frame | None = None) -> None:
        self.x, self.y, self.frame = x, y, frame or Frame()
        self.shapes: list[str] = []
        self._legend: list[tuple[Pen, str]] = []

    def place(self, point: Point) -> tuple[float, float] | None:
        across, up = self.x.share(point[0]), self.y.share(point[1])
        if across is None or up is None:
            return None
        left, top, width, height = self.frame
        return round(left + across * width, 1), round(top + (1 - up) * height, 1)

    def line(self, points: Iterable[Point], pen: Pen, name: str = "", *, is_closed: bool = False) -> None:
        """A point that has no place breaks the line."""
        stretches = itertools.groupby(map(self.place, points), key=bool)
        pieces = (_outline(places) for is_shown, places in stretches if is_shown)
        self.shapes.append(pen.path("".join(f"M{piece}{'z' * is_closed}" for piece in pieces)))
        if name:
            self._legend.append((pen, name))

    def mark(self, points: Iterable[Point], pen: Pen) -> None:
        places = dict.fromkeys(filter(None, map(self.place, points)))
        self.shapes.append(pen.path("".join(f"M{x} {y}{pen.marker}" for x, y in places), is_marker=True))

    def write(self, x: float, y: float, words: str, anchor: str = "middle", colour: str = INK) -> None:
        """At a place in pixels, on a white edge that keeps it legible over lines."""
        halo = f' fill="{colour}" stroke="#fff" stroke-width="3" paint-order="stroke"'
        self.shapes.append(_text(x, y, words, anchor, halo))

    def drawing(self, x_label: str, y_label: str, remark: str = "", *, grid: bool = True) -> Drawing:
        left, top, width, height = self.frame
        bottom, whole_width = top + height, left + width + 18
        rules, words = [], []
        for share, label in self.x.ticks():
            x = round(left + share * width, 1)
            rules.append(f"M{x} {bottom + 4}v-{4 + height * grid}")
            words.append(_text(x, bottom + 18, label))
        for share, label in self.y.ticks():
            y = round(bottom - share * height, 1)
            rules.append(f"M{left - 4} {y}h{4 + width * grid}")
            words.append(_text(left - 7, y + 4, label, "end"))
        words.append(_text(left + width / 2, bottom + 36, _shortened(x_label, 52)))
        words.append(_text(-top - height / 2, 13, _shortened(y_label, 34), more=' transform="rotate(-90)"'))
        legend, whole_height = self._legend_below(bottom + 60, whole_width)
        parts = (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {whole_width} {whole_height}"'
            f' width="{whole_width}" height="{whole_height}" font-size="12.5" fill="{INK}"'
            ' font-family="system-ui, Helvetica, Arial, sans-serif">',
            '<rect width="100%" height="100%" fill="#fff"/>',
            Pen("#e4e8ec" if grid else QUIET, 1).path("".join(rules)),
            Pen(QUIET, 1).path(f"M{left} {top}v{height}h{width}"),
            *words,
            *self.shapes,
            *legend,
            "</svg>\n",
        )
        return Drawing("\n".join(filter(None, parts)), whole_width, whole_height, remark)

    def _legend_below(self, y: int, whole_width: int) -> tuple[list[str], int]:
        """Its shapes, and where it ends."""
        shapes, x = [], 16
        for pen, name in self._legend:
            name = _shortened(name, 56)
            if x > 16 and x + 30 + _LETTER_WIDTH * len(name) > whole_width:
                x, y = 16, y + _LEGEND_ROW
            is_area = pen.fill != "none" and not pen.marker
            shapes.append(pen.path(f"M{x} {y - 10}h24v11h-24z" if is_area else f"M{x} {y - 4}h24"))
            shapes.append(pen.path(pen.marker and f"M{x + 12} {y - 4}{pen.marker}", is_marker=True))
            shapes.append(_text(x + 30, y, name, "start"))
            x += 44 + _LETTER_WIDTH * len(name)
        return shapes, y + 9 if shapes else y - 16


def _outline(places: Iterable[tuple[float, float] | None]) -> str:
    return "L".join(f"{place[0]} {place[1]}" for place, _ in itertools.groupby(places) if place)


def _text(x: float, y: float, words: str, anchor: str = "middle", more: str = "") -> str:
    return f'<text x="{x:g}" y="{y:g}" text-anchor="{anchor}"{more}>{escape(words)}</text>'


def _shortened(text: str, length: int) -> str:
    printable = "".join(char if char.isprintable() else " " for char in text[:400])
    return textwrap.fill(printable, length, max_lines=1, placeholder="…")
