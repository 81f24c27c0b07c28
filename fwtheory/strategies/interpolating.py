"""Smooth convex functions of no special form, around a planted optimum."""

import numpy as np
from flint import fmpq
from hypothesis import strategies as st

from fwtheory.exact.arrays import ZERO, exact, norm_sq, zeros
from fwtheory.objectives.interpolating import Interpolating
from fwtheory.strategies.faces import Optimum
from fwtheory.strategies.sets import draw_vector

_SMOOTHNESS = st.sampled_from([fmpq(1), fmpq(4), fmpq(1, 2)])
_CONVEX_SHARE = st.sampled_from([fmpq(1, 2), ZERO, ZERO, fmpq(1, 8)])
_REACH = st.sampled_from([fmpq(1), fmpq(1, 2), fmpq(3, 2), fmpq(-1, 2)])
# How far from a bowl's centre f leaves it, in steps of the centre. With 0, f is flat from x* to there.
_LIFT = st.sampled_from([fmpq(1, 2), fmpq(1, 8), fmpq(1), ZERO])
_MOST_BOWLS = 4


def interpolating_at(draw: st.DrawFn, optimum: Optimum) -> Interpolating:
    """f is flat between the centres of its bowls, which lie toward vertices, and fully curved elsewhere."""
    smoothness, dim = draw(_SMOOTHNESS), len(optimum.point)
    convexity = smoothness * draw(_CONVEX_SHARE)
    bend = smoothness - convexity
    centres, floors = [zeros(dim)], [ZERO]
    for _ in range(draw(st.integers(1, _MOST_BOWLS))):
        centre = (optimum.polytope.lmo(draw_vector(draw, dim, -3, 3)) - optimum.point) * draw(_REACH)
        centres.append(centre)
        floors.append(bend * norm_sq(centre) * draw(_LIFT))
    # Relative to the optimum, the lowest bowl is centred there. The data are read off where each may touch.
    bowls = Interpolating(np.array(centres), zeros((len(centres), dim)), exact(floors), bend)
    offsets = np.array(
        [c * (1 + floor / (bend * norm_sq(c) or 1)) for c, floor in zip(centres, floors, strict=True)]
    )
    gradients = [bowls.gradient(u) + convexity * u + optimum.gradient for u in offsets]
    values = [bowls.value(u) + u @ (convexity * u / 2 + optimum.gradient) for u in offsets]
    return Interpolating(optimum.point + offsets, np.array(gradients), exact(values), smoothness, convexity)
