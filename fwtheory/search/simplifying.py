"""The shrinker's moves: random ways to make a draft smaller. Each keeps a posed one posed."""

import math
from collections.abc import Callable, Sequence
from random import Random
from typing import TypeAlias

import numpy as np

from fwtheory.exact.arrays import Matrix
from fwtheory.strategies.draft import Draft, meant, simplest

Move: TypeAlias = Callable[[Draft, Random], Draft]
# Families that stay what they are when they are projected along an axis, and when they are enlarged.
_PROJECTED, _SCALED = ("box", "hypercube"), ("box", "cross-polytope", "scaled-simplex")
_CUT = ("simplex", "scaled-simplex", "simplex-product", "cross-polytope")


def on_grid(numbers: Matrix, size: Matrix, bits: int) -> Matrix:
    spacing = 2.0 ** (np.floor(np.log2(np.abs(size))) - bits)
    return np.round(numbers / spacing) * spacing


def _shorter(number: float, random: Random) -> float:
    kind = random.random()
    if kind < 0.1:
        return 0.0
    if kind < 0.35:
        return round(number) + float(random.randint(-1, 1))
    if kind < 0.5:
        return float(round(number * random.uniform(0.5, 1.2)))
    if kind < 0.7 and number:
        return float(on_grid(number, number, random.randrange(random.choice([2, 12]))))
    width = 10 ** random.uniform(-4 if meant(number).q > 100 else -1.5, 0)
    return float(simplest(number * (1 - width * random.random()), number * (1 + width * random.random())))


def _coordinate(draft: Draft, random: Random) -> Draft:
    """Shortens it, or copies it from another point. Points that are lined up mostly move together."""
    points = draft.points.copy()
    row, column = random.randrange(len(points)), points[:, random.randrange(points.shape[1])]
    if old := column[row]:
        moved = np.abs(column) == abs(old) if random.random() < 0.5 else row
        new = (
            _shorter(old, random)
            if random.random() < 0.75
            else math.copysign(random.choice(column.tolist()), old)
        )
        column[moved] = new * np.sign(column[moved] / old)
    return draft._replace(points=points)


def _plain_curvature(draft: Draft, random: Random) -> Draft:
    """Unless the draft is posed, c may follow, so that the gradient vanishes about where it did."""
    unit, linear = np.eye(len(draft.hessian)), draft.linear
    hessian = (0 * unit, draft.beta * unit, draft.hessian * unit)[random.randrange(3)]
    if (
        draft.face_dim is None
        and hessian.any()
        and (centre := np.linalg.lstsq(draft.hessian, -linear)[0]).any()
    ):
        linear = -hessian @ on_grid(centre, np.abs(centre).max(), random.randint(1, 6))
    return draft._replace(hessian=hessian, linear=linear)


def _coefficient(draft: Draft, random: Random) -> Draft:
    hessian, linear, kind = draft.hessian.copy(), draft.linear.copy(), random.random()
    if kind < 0.2:
        return draft._replace(beta=abs(_shorter(draft.beta, random)) or draft.beta)
    if kind < 0.6 and linear.any():
        axis = random.choice(np.flatnonzero(linear).tolist())
        linear[axis] = _shorter(linear[axis], random)
    else:
        row, column = random.choices(range(len(hessian)), k=2)
        hessian[row, column] = hessian[column, row] = _shorter(hessian[row, column], random)
    return draft._replace(hessian=hessian, linear=linear)


def _factor(numbers: Matrix, random: Random) -> float:
    """One that makes some number a small integer, or clears its denominator, or just changes the scale."""
    sizes = np.abs(numbers[numbers != 0])
    kind, size = random.random(), float(random.choice(sizes.tolist())) if len(sizes) else 1.0
    if kind < 0.5:
        return math.ceil(10 ** random.uniform(-0.5, 2)) / size
    return float(meant(size).q) if kind < 0.6 else 2 ** random.uniform(-1.5, 0.5)


def _tidy(numbers: Matrix, random: Random) -> Matrix:
    if random.random() < 0.5:
        return np.array([number and _shorter(number, random) for number in numbers])
    return np.where(np.round(numbers), np.round(numbers), numbers)


def _lengths_scaled(draft: Draft, random: Random) -> Draft:
    factor = _factor(draft.points, random)
    points = np.round(draft.points * factor + random.uniform(-0.2, 0.2))
    return draft._replace(points=points, linear=_tidy(draft.linear * factor, random))


def _axis_scaled(draft: Draft, random: Random) -> Draft:
    """c may change so that f keeps its linear part at each point, or that part keeps its share."""
    points, axis = draft.points.copy(), random.randrange(draft.points.shape[1])
    factor = _factor(points[:, axis], random)
    points[:, axis] *= factor
    if random.random() < 0.7:
        points[:, axis] = np.round(points[:, axis] + random.uniform(-0.2, 0.2))
    linear = draft.linear * np.where(np.arange(len(draft.linear)) == axis, 1 / factor, factor**2)
    return draft._replace(
        points=points, linear=draft.linear if random.random() < 0.3 else _tidy(linear, random)
    )


def _values_scaled(draft: Draft, random: Random) -> Draft:
    factor = _factor(np.array([draft.beta, draft.beta, *draft.linear, *draft.hessian.diagonal()]), random)
    hessian, beta = np.round(draft.hessian * factor), float(max(round(draft.beta * factor), 1))
    return draft._replace(hessian=hessian, linear=_tidy(draft.linear * factor, random), beta=beta)


def _unit(sizes: Matrix, random: Random) -> float:
    """A change of units, without rounding, so a large number may turn into a small one and some fractions."""
    size = float(abs(random.choice(sizes.ravel().tolist()))) or 4.0
    divisor = float(random.choice([2, 3, 5, 10, size, size, 2 ** math.floor(math.log2(size)), 2]))
    return divisor if random.random() < 0.2 else 1 / divisor


def _unit_of_length(draft: Draft, random: Random) -> Draft:
    factor = _unit(draft.points, random)
    draft = draft._replace(points=draft.points * factor, linear=draft.linear * factor)
    return draft if random.random() < 0.5 else draft.times(factor**-2)


def _unit_of_value(draft: Draft, random: Random) -> Draft:
    return draft.times(_unit(np.array([draft.beta]), random))


def _centred(draft: Draft, random: Random) -> Draft:
    """Moves a vertex to the origin."""
    shift = draft.points[random.randrange(len(draft.points))] * (draft.face_dim is None)
    return draft._replace(points=draft.points - shift, linear=draft.linear + draft.hessian @ shift)


def fewer_points(draft: Draft, random: Random) -> Draft:
    """Drops a point, and often an axis with it."""
    (count, dim), index = draft.points.shape, random.randrange(len(draft.points))
    if index == draft.start or count == 2:
        return draft
    draft = draft._replace(
        points=np.delete(draft.points, index, 0), start=draft.start - (index < draft.start)
    )
    return draft if count > dim + 1 and random.random() < 0.6 else _fewer_axes(draft, random)


def _fewer_axes(draft: Draft, random: Random) -> Draft:
    """Projects the set along an axis, or else keeps the face on which that coordinate is 0."""
    axis = random.randrange(len(draft.linear))
    kept, points = np.arange(len(draft.linear)) != axis, draft.points
    rows = points[points[:, axis] == 0] if draft.shape in _CUT else points
    rows, start = np.unique(rows[:, kept], axis=0), points[draft.start, kept].tolist()
    if len(rows) < 2 or start not in rows.tolist():
        return draft
    return draft._replace(
        points=rows,
        hessian=draft.hessian[kept][:, kept],
        linear=draft.linear[kept],
        start=rows.tolist().index(start),
        face_dim=draft.face_dim and draft.face_dim - (axis < draft.face_dim),
    )


def _plainer_run(draft: Draft, random: Random) -> Draft:
    kind = random.random()
    if kind < 0.4 and draft.inputs:
        name = random.choice(list(draft.inputs))
        value = np.array(draft.inputs[name])
        shorter = _shorter(float(random.choice(value.ravel().tolist())), random) if value.size else 0
        # A list holds such things as step sizes and penalties, which a zero or a sign would spoil.
        value = np.full(value.shape, shorter) if shorter > 0 or not value.ndim else value
        return draft._replace(inputs={**draft.inputs, name: value.tolist()})
    if kind < 0.8:
        return draft._replace(steps=int(draft.steps * random.random() ** 0.5) or min(draft.steps, 1))
    return draft._replace(ties=tuple(random.choices(range(3), k=random.randrange(3))))


def moves_for(draft: Draft) -> tuple[Sequence[Move], Sequence[Move]]:
    """The large moves that keep the set in the family `draft.shape`, and the small ones."""
    if not draft.points.size:
        return (_plainer_run,), ()
    large: list[Move] = [_plainer_run, _plain_curvature, _unit_of_value]
    small: list[Move] = [_coefficient, _coefficient, _values_scaled]
    if draft.shape == "hull":
        large += [fewer_points, fewer_points, _fewer_axes, _unit_of_length, _centred]
        small += [*[_coordinate] * 5, _lengths_scaled, _axis_scaled, _axis_scaled]
    large += [_fewer_axes] * (draft.shape in _PROJECTED + _CUT)
    large += [_unit_of_length] * (draft.shape in _SCALED) + [_centred] * (draft.shape == "box")
    return large, small
