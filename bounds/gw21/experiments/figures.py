"""The experiments' figures."""

from collections.abc import Iterable, Sequence

import numpy as np

from fwtheory.claims.case import Case
from fwtheory.claims.catalogue import find_claim
from fwtheory.claims.frames import Run
from fwtheory.exact.arrays import Vector
from fwtheory.formulas.compiling import APPROXIMATE, comparison
from fwtheory.runtime.exhibits import Figure, Series, log_figure

from .study import Cost, Entry, Gap

_COSTS: tuple[Cost, ...] = ("iterations", "seconds")


def gap_figure(
    name: str, entries: Iterable[Entry], gap: Gap, cost: Cost, bounds: Sequence[Series] = ()
) -> Figure:
    words = gap.replace("_", " ")
    curves: list[Series] = [
        _series(one.label, getattr(one.curve, cost), getattr(one.curve, gap)) | {"colour": one.colour}
        for one in entries
    ]
    title = f"{words.capitalize()} against {'time' if cost == 'seconds' else cost}"
    name = f"{name}-{gap.removesuffix('_gap')}-{cost}"
    return log_figure(name, title, cost, words, [*curves, *bounds], "Means over the runs, as in the table.")


def gap_figures(name: str, entries: Sequence[Entry], gap: Gap) -> list[Figure]:
    return [gap_figure(name, entries, gap, cost) for cost in _COSTS]


def bound(claim_id: str, name: str, iterations: Vector, **constants: float) -> Series:
    """The catalogue's own statement of a rate, evaluated at x_t for t = iterations + 1."""
    claim = find_claim(claim_id)
    run = Run(claim, Case())
    run.arithmetic = APPROXIMATE
    run.update(constants)
    rate = comparison(claim.relations[0]).larger
    values = [run.step(int(count) + 1).evaluate(rate) for count in iterations]
    owner = "NEP FW" if "nep-fw" in claim.methods and "fw" not in claim.methods else "FW"
    return {**_series(name, iterations, np.array(values)), "role": "bound", "of": owner}


def _series(name: str, x: Vector, y: Vector) -> Series:
    """Values that a logarithmic axis cannot show are left out."""
    shown = np.isfinite(y) & (y > 0)
    return {
        "name": name,
        "x": x.tolist(),
        "y": [value if keep else None for value, keep in zip(y.tolist(), shown, strict=True)],
    }
