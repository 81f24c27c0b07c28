"""Bar charts. They are simple enough for a template, which is far quicker than Matplotlib."""

from fwtheory.report.canvas import Drawing
from fwtheory.report.templating import render

_WIDTH = 460


def draw_spread(counts: list[int]) -> Drawing:
    """A histogram over [0, 1]."""
    heights = [round(170 * max(count, 0) / max(1, *counts), 1) for count in counts]
    svg = render("spread.svg", bars=list(zip(counts, heights, strict=True)))
    return Drawing(svg, _WIDTH, 250, "")


def draw_comparison(actual: float, bound: float) -> Drawing:
    """Two bars from a common zero."""
    scale = max(abs(actual), abs(bound)) or 1
    ends = [0, actual / scale, bound / scale]
    zero, *places = (round(70 + 280 * (end - min(ends)) / (max(ends) - min(ends) or 1), 1) for end in ends)
    bars = list(zip(("actual", "bound"), (actual, bound), places, strict=True))
    return Drawing(render("comparison.svg", zero=zero, bars=bars), _WIDTH, 110, "")
