"""Bounds against actual values, as a figure for a paper's column and a CSV of every step."""

import io
import os
import re
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from fwtheory.formats.atomic import write_bytes, write_text
from fwtheory.report.folder import check_writable
from fwtheory.runtime.errors import InputError

ERROR = "h"
# Without a date, the same run gives the same file.
_METADATA: dict[str, dict[str, None]] = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}, ".png": {}}
_OUR_HEADER = re.compile(rb'"t","actual [^\n]*\n')
# In inches: the column of a two-column paper.
_WIDTH, _PLOT_HEIGHT, _LEGEND_ROW = 3.3, 2.15, 0.145
_DOTS_AN_INCH = 600
_STYLE = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": 9,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "legend.fontsize": 8,
    "text.parse_math": True,
    "text.color": "black",
    "axes.edgecolor": "black",
    "axes.linewidth": 0.6,
    "grid.linewidth": 0.4,
    "xtick.color": "black",
    "ytick.color": "black",
    "xtick.labelcolor": "black",
    "ytick.labelcolor": "black",
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "svg.fonttype": "path",
}
_LEGEND_LETTERS, _HALF_LEGEND_LETTERS = 54, 25
_MARKS = 6
# The errors of a run in rationals may fall for ever, and would leave no room for the rest.
_DECADES = 18
_LARGEST = 1e300


class Bound(NamedTuple):
    claim: str
    values: dict[int, float]
    violated_at: int | None = None


class Measured(NamedTuple):
    """One quantity on one run, by step, with the bounds on it."""

    run: str
    quantity: str
    values: dict[int, float]
    bounds: list[Bound]


class Plot(NamedTuple):
    curves: list[Measured]
    x_scale: str
    y_scale: str


def check_figure(figure: str | os.PathLike[str] | None) -> None:
    """Call it before any work. Raises InputError unless both files can be written without a loss."""
    if figure is None:
        return
    if not isinstance(figure, str | os.PathLike) or "\0" in os.fspath(figure):
        raise InputError(f"figure: expected the path of a file, and found {figure!r:.40}")
    path = Path(figure)
    if path.suffix.lower() not in _METADATA:
        raise InputError(f"{path}: a figure's name must end in .pdf, .svg or .png")
    check_writable(path.parent)
    if path.is_dir():
        raise InputError(f"{path}: is a folder")
    if os.path.lexists(table := path.with_suffix(".csv")) and not _is_our_table(table):
        raise InputError(
            f"{table}: the figure's numbers would replace this file; give the figure another name"
        )


def _is_our_table(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return bool(_OUR_HEADER.match(file.readline(1 << 16)))
    except OSError:
        return False


def save_figure(plot: Plot, path: Path) -> None:
    # Matplotlib is slow to import, which a check without a figure should not pay.
    from fwtheory.report.publishing import import_matplotlib

    import_matplotlib()
    from fwtheory.report.assets import csv_text

    columns: list[tuple[str, dict[int, float]]] = []
    for curve in plot.curves:
        columns.append((f"actual {curve.quantity}, {curve.run}", curve.values))
        columns += [(f"bound {bound.claim}, {curve.run}", bound.values) for bound in curve.bounds]
    times = sorted({t for _, values in columns for t in values})
    rows = [[t, *(values.get(t) for _, values in columns)] for t in times]
    write_text(path.with_suffix(".csv"), csv_text(["t", *(name for name, _ in columns)], rows))
    write_bytes(path, _drawn(plot, path.suffix.lower()))


def _drawn(plot: Plot, suffix: str) -> bytes:
    import matplotlib

    from fwtheory.report.drawing import new_figure

    with new_figure() as figure, matplotlib.rc_context(_STYLE):
        axes = figure.add_subplot()
        is_log = plot.y_scale == "log" and _suits_log(plot.curves)
        legend = _add_lines(axes, plot, is_log)
        _set_axes(axes, plot, is_log)
        names = [textwrap.fill(name[:200], _LEGEND_LETTERS) for name in legend]
        columns = 2 if max(map(len, names)) <= _HALF_LEGEND_LETTERS else 1
        rows = -(-len(names) // columns) + sum(name.count("\n") for name in names)
        figure.set_size_inches(_WIDTH, _PLOT_HEIGHT + _LEGEND_ROW * rows)
        figure.set_layout_engine("constrained", w_pad=0.02, h_pad=0.02)
        look = {
            "frameon": False,
            "handlelength": 2.6,
            "labelspacing": 0.3,
            "columnspacing": 1,
            "borderpad": 0,
        }
        box = figure.legend(list(legend.values()), names, loc="outside lower center", ncols=columns, **look)
        for text in box.get_texts():
            text.set_parse_math(False)
        content = io.BytesIO()
        figure.savefig(content, format=suffix[1:], dpi=_DOTS_AN_INCH, metadata=_METADATA[suffix])
    return content.getvalue()


def _suits_log(curves: Sequence[Measured]) -> bool:
    """Not for a quantity that is mostly negative, or never positive. An error may well end at zero."""
    values = [value for curve in curves if curve.quantity != ERROR for value in curve.values.values()]
    is_signed = 2 * sum(value < 0 for value in values) > len(values)
    return not is_signed and any(value > 0 for curve in curves for value in curve.values.values())


def _add_lines(axes: Any, plot: Plot, is_log: bool) -> dict[str, Any]:
    """Gives the legend. Runs differ in their markers and bounds in their dashes, so both survive in grey."""
    from fwtheory.report.drawing import COLOURS, RED
    from fwtheory.report.plots import DASHES, MARKERS

    def line(values: dict[int, float], **look: Any) -> Any:
        least = 0 if is_log else -_LARGEST
        heights = [value if least < value < _LARGEST else float("nan") for value in values.values()]
        return axes.plot(list(values), heights, **look)[0]

    legend, drawn = {}, []
    has_one_quantity = len({curve.quantity for curve in plot.curves}) == 1
    bounds = [bound for curve in plot.curves for bound in curve.bounds]
    for index, curve in enumerate(plot.curves):
        colour = COLOURS[index % len(COLOURS)]
        name = curve.run if has_one_quantity else f"{curve.quantity}, {curve.run}"
        if is_log and (zero := _zero_from(curve.values)):
            name += f", 0 from t = {zero}"
        marks = {"marker": MARKERS[index % len(MARKERS)], "markersize": 3, "markeredgewidth": 0}
        marked = _marked(curve.values, (index + 0.5) / len(plot.curves), plot.x_scale, is_log)
        legend[name] = line(curve.values, color=colour, linewidth=0.9, markevery=marked, **marks)
        for bound in curve.bounds:
            if (t := bound.violated_at) in curve.values:
                ring = {"marker": "o", "markersize": 7, "markerfacecolor": "none", "linestyle": ""}
                legend[f"violated at t = {t}"] = line({t: curve.values[t]}, color=RED, zorder=4, **ring)
            if bound[:2] in drawn:
                continue
            is_shared = sum(other[:2] == bound[:2] for other in bounds) > 1
            dashes = DASHES[len(drawn) % len(DASHES)]
            name = bound.claim if bound.claim not in legend else f"{bound.claim}, {curve.run}"
            legend[name] = line(bound.values, color="black" if is_shared else colour, lw=1, dashes=dashes)
            if len(bound.values) == 1:
                legend[name].set_marker("_")
            drawn.append(bound[:2])
    return legend


def _zero_from(values: dict[int, float]) -> int | None:
    """A logarithmic axis cannot show that a run has arrived."""
    last = max((t for t, value in values.items() if value), default=0)
    return min((t for t in values if t > last), default=None)


def _marked(values: dict[int, float], offset: float, x_scale: str, is_log: bool) -> list[int]:
    """A few places, evenly spread on the axis. Each run has its own offset, so that markers do not meet."""
    shown = {t: index for index, (t, value) in enumerate(values.items()) if value > 0 or not is_log}
    if len(shown) <= 2 * _MARKS:
        return list(shown.values())
    first, last = min(shown), max(shown)
    shares = [(count + offset) / _MARKS for count in range(_MARKS)]
    if x_scale == "log":
        places = [first * (last / first) ** share for share in shares]
    else:
        places = [first + (last - first) * share for share in shares]
    return sorted({shown[min(shown, key=lambda t: abs(t - place))] for place in places})


def _set_axes(axes: Any, plot: Plot, is_log: bool) -> None:
    from matplotlib.ticker import MaxNLocator

    last = max(t for curve in plot.curves for t in curve.values)
    if plot.x_scale == "log" and last >= 10:
        axes.set_xscale("log")
    else:
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    if is_log:
        axes.set_yscale("log")
        top = max(value for curve in plot.curves for value in curve.values.values() if value < _LARGEST)
        if axes.dataLim.ymin < (floor := top / 10**_DECADES):
            axes.set_ylim(floor, 10 * axes.dataLim.ymax)
    quantities = {curve.quantity for curve in plot.curves}
    axes.set_xlabel("step $t$", labelpad=1)
    if quantities == {ERROR}:
        axes.set_ylabel(r"$f(x_t) - f^*$")
    else:
        name = quantities.pop() if len(quantities) == 1 else "value"
        axes.set_ylabel(textwrap.shorten(name, 36, placeholder="…"), parse_math=False)
    axes.grid(visible=True)
