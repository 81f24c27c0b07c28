"""Chooses what the figure of a check shows."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fwtheory.claims.claim import Claim
from fwtheory.claims.results import Result
from fwtheory.claims.symbols import h, t
from fwtheory.claims.typeset import text
from fwtheory.report.paper import ERROR, Bound, Measured, Plot

# Where no claim was named, a column has room for so many methods.
_MOST_RUNS = 4


@dataclass
class _Candidate:
    result: Result
    claim: Claim

    @property
    def run(self) -> str:
        """Such as "fw (open-loop)"."""
        method, _, rule = next(iter(self.result.coverage["method"])).partition(" ")
        return f"{method} ({rule})" if rule else method

    @property
    def quantity(self) -> str:
        side = self.claim.plotted.args[self.claim.side_of_bound == "left"]
        return ERROR if side == h else text(side)

    @property
    def is_rate(self) -> bool:
        return self.quantity == ERROR and (t in self.claim.plotted.free_symbols or self.claim.is_linear_rate)

    def side(self, *, of_bound: bool) -> dict[int, float]:
        assert self.result.curve
        values = self.result.curve["bound" if of_bound else "actual"]
        return {
            t: value for t, value in zip(self.result.curve["t"], values, strict=True) if value is not None
        }

    def actual(self) -> dict[int, float]:
        """With the errors of the first steps, at which a rate is often not asserted."""
        values = self.side(of_bound=False)
        for run in self.result.reached if self.quantity == ERROR and values else ():
            early = zip(run["t"], run["errors"], strict=True)
            values = {t: error for t, error in early if t < min(values)} | values
        return values


def plot_of(
    results: Sequence[Result], claims: Mapping[str, Claim], named: Sequence[Claim], *, has_methods: bool
) -> Plot | None:
    """The bounds that were named, or else the tightest rate of each method. None where nothing was judged."""
    found = [
        _Candidate(result, claims[result.claim])
        for result in results
        if result.curve and result.claim in claims and "method" in result.coverage
    ]
    if named:
        bounded = [each for each in found if each.claim.id in {claim.id for claim in named}]
    else:
        bounded = _tightest_rates(found)[: None if has_methods else _MOST_RUNS]
    curves: list[Measured] = []
    for each in bounded:
        step = each.result.witness["violation"].get("step") if each.result.witness else None
        _curve_of(each, curves).bounds.append(Bound(each.claim.id, each.side(of_bound=True), step))
    for each in found if has_methods or not curves else ():  # a method that none of the bounds is about
        is_drawn = any(curve.run.split()[0] == each.run.split()[0] for curve in curves)
        if each.quantity == ERROR and not is_drawn:
            _curve_of(each, curves)
    if not (curves := [curve for curve in curves if curve.values]):
        return None
    scales = [each.result.curve for each in bounded if each.result.curve]
    x_scale = "linear" if scales and all(each["x_scale"] == "linear" for each in scales) else "log"
    y_scale = "linear" if scales and all(each["y_scale"] == "linear" for each in scales) else "log"
    return Plot(curves, x_scale, y_scale)


def _tightest_rates(found: Sequence[_Candidate]) -> list[_Candidate]:
    """Of each method, the rate that promises most at its last step."""
    rates = [each for each in found if each.is_rate and each.side(of_bound=True)]
    best: dict[str, _Candidate] = {}
    for each in sorted(rates, key=lambda each: [*each.side(of_bound=True).values()][-1]):
        best.setdefault(each.run.split()[0], each)
    return list(best.values())


def _curve_of(candidate: _Candidate, curves: list[Measured]) -> Measured:
    """Claims share a curve only where they share a run, and a claim may set its own steps."""
    values, name = candidate.actual(), candidate.run
    for curve in curves:
        if (curve.run, curve.quantity) != (candidate.run, candidate.quantity):
            continue
        shared = curve.values.keys() & values.keys()
        if all(_agree(curve.values[t], values[t]) for t in shared):
            merged = sorted((values | curve.values).items())
            curve.values.clear()
            curve.values.update(merged)
            return curve
        name = f"{candidate.run}, as in {candidate.claim.id}"
    curves.append(Measured(name, candidate.quantity, values, []))
    return curves[-1]


def _agree(one: float, other: float) -> bool:
    """An error that a baseline keeps has six digits."""
    return math.isclose(one, other, rel_tol=1e-5)
