"""Rows of (t, primal, dual, gap, time) without a header, as FrankWolfe.jl's trajectories are saved."""

from typing import Any

import numpy as np

from fwtheory.formats.recording import RecordedTrace
from fwtheory.formats.trace.columns import assemble, step_numbers
from fwtheory.runtime.errors import InputError

_NAMES = ("t", "primal", "dual", "gap")
# Callbacks add a few columns of their own.
_WIDEST = 12
_NOTE = "the rows are read as t, primal, dual and gap, since column 2 less column 3 is column 4"


def _is_numbered_table(rows: Any) -> bool:
    """The last number may come again, for the final point and after a clean-up."""
    if len(rows) < 3 or any(getattr(row, "ndim", 1) != 1 for row in rows):
        return False
    if any(not len(_NAMES) <= len(row) <= _WIDEST or getattr(row[0], "ndim", 0) for row in rows):
        return False
    steps = step_numbers([row[0] for row in rows])
    return steps is not None and bool(
        (np.diff(steps) >= 0).all() and (np.diff(steps[steps < steps[-1]]) > 0).all() and steps[-1] > steps[0]
    )


def unnamed_log(rows: Any, where: str) -> RecordedTrace | None:
    """None unless the first column counts steps, and primal − dual = gap as far as the digits go."""
    if not _is_numbered_table(rows[:3]) or not _is_numbered_table(rows):
        return None
    try:
        log = assemble(
            None, {name: [row[at] for row in rows] for at, name in enumerate(_NAMES)}, where, [_NOTE]
        )
    except InputError:
        return None
    primal, dual, gap = log.values["f"], log.values["dual"], log.values["gap"]
    known = np.isfinite(primal.numbers) & np.isfinite(dual.numbers) & np.isfinite(gap.numbers)
    misfit = abs(primal.numbers[known] - dual.numbers[known] - gap.numbers[known])
    slack = 2 * (primal.radii + dual.radii + gap.radii)[known]
    # Iterates may fit by chance where most of their coordinates are zero, or have few digits.
    telling = (gap.numbers[known] > slack) & (primal.numbers[known] != 0) & (dual.numbers[known] != 0)
    return log if (misfit <= slack).all() and telling.sum() >= 2 else None
