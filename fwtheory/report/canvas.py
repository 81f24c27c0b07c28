"""The Matplotlib set-up that all drawings share, which gives the same SVG on every run."""

import contextlib
import io
import math
import re
import textwrap
import warnings
from collections.abc import Iterator
from typing import Any, NamedTuple

import matplotlib
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure

# Okabe and Ito's palette, which stays distinct under colour blindness.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
INK = "#1c2530"

# In inches. Margins are fixed, because a layout engine takes longer than all the drawing.
_WIDTH, _LEFT, _RIGHT, _TOP, _BELOW_AXES, _LEGEND_ROW = 4.8, 0.8, 0.18, 0.24, 0.58, 0.2
PLOT_WIDTH = _WIDTH - _LEFT - _RIGHT
_LINE_LENGTH = 56
_STYLE = {
    "svg.fonttype": "none",
    "svg.hashsalt": "fwtheory",
    "text.parse_math": False,
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Helvetica", "Arial"],
    "font.size": 9.5,
    "text.color": INK,
    "axes.edgecolor": "#68727d",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.limits": (-3, 5),
    "grid.color": "#e4e8ec",
}


class Drawing(NamedTuple):
    """`width` and `height` are in CSS pixels. `remark` says what a reader must know about the axes."""

    svg: str
    width: int
    height: int
    remark: str


@contextlib.contextmanager
def style() -> Iterator[None]:
    """Sets aside the user's own Matplotlib settings."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)  # type: ignore[arg-type]
        # The viewer's fonts draw the text, and not Matplotlib's.
        warnings.filterwarnings("ignore", message="Glyph .* missing")
        yield


def new_axes() -> Axes:
    figure = Figure()
    FigureCanvasSVG(figure)
    return figure.add_axes((0, 0, 1, 1))


def label(text: str, length: int = _LINE_LENGTH, lines: int = 2) -> str:
    printable = "".join(char if char.isprintable() else " " for char in text[:400])
    return textwrap.fill(printable, length, max_lines=lines, placeholder="…")


def finish(
    axes: Axes, legend: list[tuple[Any, str]], *, plot_height: float = 2.3, remark: str = ""
) -> Drawing:
    """Puts the legend below the axes, where it hides no data."""
    names = [label(name) for _, name in legend]
    columns = max(1, min(3, 66 // (9 + max(map(len, names), default=0))))
    rows = math.ceil(len(names) / columns) + sum(name.count("\n") for name in names)
    bottom = _BELOW_AXES + _LEGEND_ROW * rows + 0.08
    height = bottom + plot_height + _TOP
    figure = axes.figure
    assert isinstance(figure, Figure)
    figure.set_size_inches(_WIDTH, height)
    axes.set_position((_LEFT / _WIDTH, bottom / height, PLOT_WIDTH / _WIDTH, plot_height / height))
    axes.xaxis.set_label_coords(0.5, -0.3 / plot_height)
    axes.yaxis.set_label_coords(-0.58 / PLOT_WIDTH, 0.5)
    if legend:
        handles = [handle for handle, _ in legend]
        figure.legend(
            handles, names, loc="lower center", ncols=columns, frameon=False, handlelength=2.6, fontsize=9
        )
    text = io.StringIO()
    figure.savefig(text, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return Drawing(_compact(text.getvalue()), round(_WIDTH * 96), round(height * 96), remark)


def _compact(svg: str) -> str:
    """Coordinates are rounded to a hundredth of a point."""
    svg = re.sub(r' d="[^"]*"', lambda path: re.sub(r"(\.\d\d)\d+", r"\1", path[0]), svg[svg.index("<svg") :])
    return re.sub(r"\s*\n\s*", "\n", svg)
