"""The Matplotlib set-up that all figures share, which gives the same SVG on every run."""

import contextlib
import io
import math
import re
import textwrap
import threading
import warnings
from collections.abc import Iterator
from typing import Any, NamedTuple

import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

# Okabe and Ito's palette, which stays distinct under colour blindness, and one more.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#882255")
INK, RED = "#1c2530", "#c2261d"

# In inches. Margins are fixed, because a layout engine takes longer than all the drawing.
_WIDTH, _LEFT, _RIGHT, _TOP, _BELOW_AXES, _LEGEND_ROW = 4.7, 0.74, 0.16, 0.2, 0.6, 0.2
_LEGEND_LETTERS = 62
PLOT_WIDTH = _WIDTH - _LEFT - _RIGHT
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_STYLE = {
    "svg.fonttype": "none",
    "svg.hashsalt": "fwtheory",
    "text.parse_math": False,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Helvetica", "Arial"],
    "font.size": 9.5,
    "text.color": INK,
    "axes.edgecolor": "#68727d",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.limits": (-3, 5),
    "axes.titley": 1,
    "grid.color": "#e4e8ec",
    "xtick.color": "#68727d",
    "ytick.color": "#68727d",
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
}
# Matplotlib's settings are global.
_LOCK = threading.Lock()


class Drawing(NamedTuple):
    """`width` and `height` are in CSS pixels. `remark` says what a reader must know about the axes."""

    svg: str
    width: int
    height: int
    remark: str


@contextlib.contextmanager
def new_figure() -> Iterator[Figure]:
    """Sets aside the user's own Matplotlib settings, until the figure is finished."""
    with (
        _LOCK,
        matplotlib.style.context(["default", _STYLE]),
        warnings.catch_warnings(),
        np.errstate(all="ignore"),
    ):
        # The viewer's fonts draw the text, and not Matplotlib's.
        warnings.filterwarnings("ignore", message="Glyph .* missing")
        yield FigureCanvasSVG(Figure()).figure


@contextlib.contextmanager
def new_axes() -> Iterator[Axes]:
    with new_figure() as figure:
        yield figure.add_axes((0, 0, 1, 1))


def set_ticks(axis: Axis, *, is_log: bool = False, is_whole: bool = False) -> None:
    """A logarithmic axis is given logarithms: Matplotlib's own scale is slower, and overflows sooner."""
    if not is_log:
        steps = [1, 2, 5, 10]
        axis.set_major_locator(MaxNLocator(5, steps=steps, integer=is_whole, min_n_ticks=2 - is_whole))
        return
    low, high = axis.get_view_interval()
    if high - low >= 2:
        ticks = [(1, round(power)) for power in MaxNLocator(6, integer=True).tick_values(low, high)]
    else:
        digits = (1, 2, 5) if high - low > 1 else (1, 2, 3, 5, 7)
        ticks = [(digit, power) for power in range(math.floor(low), math.ceil(high)) for digit in digits]
    labels = {
        power + math.log10(digit): f"{digit * 10.0**power:g}"
        if low > -4 and high < 5
        else f"{digit}·" * (digit > 1) + "10" + str(power).translate(_SUPERSCRIPTS)
        for digit, power in ticks
        if low <= power + math.log10(digit) <= high
    }
    axis.set_ticks(list(labels), list(labels.values()))


def finish(
    axes: Axes,
    labels: tuple[str, str],
    legend: list[tuple[Artist, str]],
    *,
    plot_height: float = 2.2,
    remark: str = "",
) -> Drawing:
    """Labels the axes, and puts the legend below them, where it hides no data."""
    names = [_shortened(name, 54, lines=2) for _, name in legend]
    columns = next((count for count in (4, 3, 2) if _legend_width(names, count) <= _LEGEND_LETTERS), 1)
    rows = math.ceil(len(names) / columns) + sum(name.count("\n") for name in names)
    bottom = _BELOW_AXES + _LEGEND_ROW * rows
    height = bottom + plot_height + _TOP
    figure: Any = axes.figure
    figure.set_size_inches(_WIDTH, height)
    axes.set_position((_LEFT / _WIDTH, bottom / height, PLOT_WIDTH / _WIDTH, plot_height / height))
    axes.set(xlabel=_shortened(labels[0], 52), ylabel=_shortened(labels[1], 36))
    axes.xaxis.set_label_coords(0.5, -0.28 / plot_height)
    axes.yaxis.set_label_coords(-0.55 / PLOT_WIDTH, 0.5)
    if legend:
        look = {
            "frameon": False,
            "handlelength": 2.2,
            "columnspacing": 1.2,
            "fontsize": 9,
            "borderaxespad": 0,
        }
        figure.legend([handle for handle, _ in legend], names, loc="lower center", ncols=columns, **look)
    text = io.StringIO()
    # `savefig` would lay the figure out once more.
    figure.canvas.print_svg(text, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return Drawing(_compact(text.getvalue()), round(_WIDTH * 96), round(height * 96), remark)


def _legend_width(names: list[str], columns: int) -> int:
    """In letters, with seven for the sample of each line."""
    return sum(7 + max(part) for part in np.array_split([len(name) for name in names], columns) if len(part))


def _shortened(text: str, length: int, lines: int = 1) -> str:
    printable = "".join(char if char.isprintable() else " " for char in text[:400])
    return textwrap.fill(printable, length, max_lines=lines, placeholder="…")


def _compact(svg: str) -> str:
    """Coordinates are rounded to a hundredth of a point."""
    svg = re.sub(r' d="[^"]*"', lambda path: re.sub(r"(\.\d\d)\d+", r"\1", path[0]), svg[svg.index("<svg") :])
    return re.sub(r"\s*\n\s*", "\n", svg)
