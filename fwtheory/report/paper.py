"""Bounds against actual values, as a figure for a paper's column and a CSV of every step."""

import io
import itertools
import math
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
_STYLE: dict[Any, Any] = {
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
_LEGEND_LETTERS, _LETTERS_OF_TWO_COLUMNS = 54, 50
_MARKS, _JAGGED = 6, 40
# The errors of a run in rationals may fall for ever, and would leave no room for the rest.
_DECADES = 16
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
        rows = _add_legend(figure, *legend)
        figure.set_size_inches(_WIDTH, _PLOT_HEIGHT + _LEGEND_ROW * rows)
        figure.set_layout_engine("constrained", w_pad=0.02, h_pad=0.03)
        content = io.BytesIO()
        figure.savefig(content, format=suffix[1:], dpi=_DOTS_AN_INCH, metadata=_METADATA[suffix])
    return content.getvalue()


def _suits_log(curves: Sequence[Measured]) -> bool:
    """Not for a quantity that is mostly negative, or never positive. An error may well end at zero."""
    values = [value for curve in curves if curve.quantity != ERROR for value in curve.values.values()]
    is_signed = 2 * sum(value < 0 for value in values) > len(values)
    return not is_signed and any(value > 0 for curve in curves for value in curve.values.values())


def _add_lines(axes: Any, plot: Plot, is_log: bool) -> tuple[dict[str, Any], dict[str, Any]]:
    """Gives the runs and the bounds by name. They differ in markers and dashes, and so survive in grey."""
    from fwtheory.report.drawing import COLOURS, RED
    from fwtheory.report.plots import DASHES, MARKERS

    def line(values: dict[int, float], **look: Any) -> Any:
        heights = [value if abs(value) < _LARGEST else math.nan for value in values.values()]
        return axes.plot(list(values), heights, **look)[0]

    runs, bounds, rings = {}, {}, {}
    drawn: list[Bound] = []
    has_one_quantity = len({curve.quantity for curve in plot.curves}) == 1
    all_bounds = [bound for curve in plot.curves for bound in curve.bounds]
    for index, curve in enumerate(plot.curves):
        colour, marker = COLOURS[index % len(COLOURS)], MARKERS[index % len(MARKERS)]
        marked = _marked(curve.values, (index + 0.5) / len(plot.curves), plot.x_scale, is_log)
        look = {"marker": marker, "markersize": 3.5, "markeredgewidth": 0.6, "markerfacecolor": "none"}
        # A jagged run would hide the others.
        rises = sum(later > earlier for earlier, later in itertools.pairwise(curve.values.values()))
        look |= {"zorder": 3 - rises / len(curve.values), "linewidth": 0.6 if rises > _JAGGED else 0.9}
        name = curve.run if has_one_quantity else f"{curve.quantity}, {curve.run}"
        runs[name] = line(curve.values, color=colour, markevery=marked, **look)
        for own in curve.bounds:
            if (t := own.violated_at) is not None and t in curve.values:
                ring = {"marker": "o", "markersize": 8, "markerfacecolor": "none", "linestyle": ""}
                rings[f"violated at t = {t}"] = line({t: curve.values[t]}, color=RED, zorder=4, **ring)
            alike = [other for other in all_bounds if _are_alike(own, other)]
            bound = max(alike, key=lambda other: len(other.values))  # a violated run ends early
            if bound in drawn:
                continue
            look = {"dashes": DASHES[len(drawn) % len(DASHES)], "marker": "_" * (len(bound.values) == 1)}
            name = f"{bound.claim}, {curve.run}" if bound.claim in bounds else bound.claim
            bounds[name] = line(
                bound.values, color="black" if len(alike) > 1 else colour, linewidth=1, **look
            )
            drawn.append(bound)
    return runs, bounds | rings


def _are_alike(one: Bound, other: Bound) -> bool:
    shared = one.values.keys() & other.values.keys()
    return one.claim == other.claim and all(math.isclose(one.values[t], other.values[t]) for t in shared)


def _add_legend(figure: Any, runs: dict[str, Any], bounds: dict[str, Any]) -> int:
    """Below the axes, where it hides nothing: if they fit, the bounds beside the runs. Gives its rows."""
    from matplotlib.lines import Line2D

    entries, columns = [*runs.items(), *bounds.items()], 1
    if bounds and max(map(len, runs)) + max(map(len, bounds)) <= _LETTERS_OF_TWO_COLUMNS:
        blank, excess = [("", Line2D([], [], linestyle=""))], len(bounds) - len(runs)
        entries, columns = [*runs.items(), *blank * excess, *bounds.items(), *blank * -excess], 2
    names = [textwrap.fill(name[:200], _LEGEND_LETTERS) for name, _ in entries]
    look = {"frameon": False, "handlelength": 2.4, "labelspacing": 0.3, "columnspacing": 1, "borderpad": 0.2}
    legend = figure.legend(
        [line for _, line in entries], names, loc="outside lower center", ncols=columns, **look
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    return len(names) // columns + sum(name.count("\n") for name in names)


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
        axes.set_yscale("log")  # on which a run that reaches zero falls through the floor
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
