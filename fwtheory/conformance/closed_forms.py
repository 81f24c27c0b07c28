"""Tells a formula for the step that has a slip in it from a search, so that no hint excuses the slip."""

from collections import Counter
from collections.abc import Iterator, Sequence

from fwtheory.traces.tolerance import norm
from fwtheory.traces.trace import Trace
from fwtheory.traces.transition import Transition

_STEPS = 20
# A step counts where it shows its ratio to a formula's step to more digits than are compared.
_DIGITS, _CLEAR = 4, 1e4


def closed_form(traces: Sequence[Trace]) -> str:
    """Says what ties the runs' steps to the best or the short step. Empty where they look searched."""
    runs = [ratios for trace in traces if len(ratios := list(_ratios(trace))) > 1]
    votes: Counter[tuple[str, float]] = Counter()
    for ratios in runs:
        counts = Counter(pair for step in ratios for pair in step.items())
        votes.update(pair for pair, count in counts.items() if count >= max(2, len(ratios) / 3))
    for (name, ratio), count in votes.most_common(1):
        if 2 * count < len(runs):
            break
        if ratio == 1:
            return f"Many steps are exactly the {name} step, so look at what sets this one apart."
        return f"The steps are {ratio:g} times the {name} step."
    if runs and all(step["short"] <= 1 for ratios in runs for step in ratios):
        return "No step is longer than the short step, as some of a search's would be."
    return ""


def _ratios(trace: Trace) -> Iterator[dict[str, float]]:
    """Of each step to the ones that the formulas give along its line, before any clipping."""
    for t in range(trace.first, min(trace.last, trace.first + _STEPS)):
        now = Transition(trace, t)
        length, fall = norm(now.moved), -float(now.gradient @ now.moved)
        if length > _CLEAR * now.length and fall > _CLEAR * now.value * length / trace.tolerance.diameter:
            best = 2 * (now.change(now.moved, 1.0) + fall) / fall
            short = trace.beta * length**2 / fall
            if best > 1 / _CLEAR:  # along a flat line every rule takes the whole segment
                yield {"best": float(f"{best:.{_DIGITS}g}"), "short": float(f"{short:.{_DIGITS}g}")}
