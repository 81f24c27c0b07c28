"""Random ways to make a sketch's numbers shorter. Each keeps the optimum at the origin."""

import math
from collections.abc import Callable, Iterator

import numpy as np
from numpy.random import Generator

from fwtheory.exact.arrays import Matrix
from fwtheory.hunt.estimates import Estimates
from fwtheory.hunt.sketch import ROUNDING, Sketch, meant, simplest
from fwtheory.support.errors import NotApplicable

_LADDER_BITS = (3, 4, 5, 6, 8, 10, 12, 15, 18, 22, 26, 30)


def ladder(sketch: Sketch) -> Iterator[Sketch]:
    """The whole sketch on ever finer binary grids."""
    for bits in _LADDER_BITS:
        beta, unit = float(_on_grid(sketch.beta, sketch.beta, bits)), np.eye(len(sketch.hessian))
        hessian = sketch.hessian * (beta / sketch.beta)
        if (hessian * (1 - unit)).any():
            # Eigenvalues move in from 0 and β by more than rounding can move them back.
            room = min(len(unit) * 2.0 ** (1 - bits), 0.5)
            hessian = (1 - 2 * room) * hessian + room * beta * unit
        yield sketch._replace(
            points=_on_grid(sketch.points, np.abs(sketch.points).max(axis=0), bits),
            hessian=_on_grid(hessian, beta, bits),
            slope=float(_on_grid(sketch.slope * beta / sketch.beta, sketch.slope or 1, bits)),
            beta=beta,
            inputs={name: float(_on_grid(value, value or 1, bits)) for name, value in sketch.inputs.items()},
        )


def _on_grid(numbers: Matrix, size: Matrix, bits: int) -> Matrix:
    spacing = 2.0 ** (np.floor(np.log2(np.abs(size))) - bits)
    return np.round(numbers / spacing) * spacing


def with_alpha(sketch: Sketch, slack: float) -> Sketch:
    """With the simplest α that is valid, and within the share `slack` of the best known."""
    try:
        best = Estimates(sketch).best_alpha
    except NotApplicable:
        return sketch
    return sketch._replace(alpha=-float(simplest(-best * (1 + ROUNDING / 16), -best * (1 - slack))) or None)


def simplified(sketch: Sketch, random: Generator) -> Sketch:
    return _MOVES[random.integers(len(_MOVES))](sketch, random)


def _shorter(number: float, random: Generator) -> float:
    kind = random.random()
    if kind < 0.1:
        return 0.0
    if kind < 0.4:
        return round(number) + float(random.integers(-1, 2))
    if kind < 0.6:
        return float(round(number * random.uniform(0.5, 1.2)))
    if kind < 0.7 and number:
        return float(_on_grid(number, number, int(random.integers(12))))
    width = 10 ** random.uniform(-4 if meant(number).q > 100 else -1.5, 0)
    return float(simplest(number * (1 - width * random.random()), number * (1 + width * random.random())))


def _coordinate(sketch: Sketch, random: Generator) -> Sketch:
    """Points that are lined up mostly move together."""
    points = sketch.points.copy()
    row, column = random.integers(len(points)), points[:, random.integers(points.shape[1])]
    if old := column[row]:
        moved = np.abs(column) == abs(old) if random.random() < 0.5 else row
        column[moved] = _shorter(old, random) * np.sign(column[moved] / old)
    return sketch._replace(points=points)


def _shifted(sketch: Sketch, random: Generator) -> Sketch:
    """Copies a coordinate from another point, or its mirror image."""
    points = sketch.points.copy()
    (row, other), axis = random.integers(len(points), size=2), random.integers(points.shape[1])
    points[row, axis] = math.copysign(points[other, axis], points[row, axis]) * bool(points[row, axis])
    return sketch._replace(points=points)


def _curvature(sketch: Sketch, random: Generator) -> Sketch:
    hessian, unit = sketch.hessian.copy(), np.eye(len(sketch.hessian))
    if random.random() < 0.3:
        return sketch._replace(hessian=(0 * unit, sketch.beta * unit, hessian * unit)[random.integers(3)])
    row, column = random.integers(len(hessian), size=2)
    hessian[row, column] = hessian[column, row] = _shorter(hessian[row, column], random)
    return sketch._replace(hessian=hessian)


def _scalar(sketch: Sketch, random: Generator) -> Sketch:
    name = random.choice(["slope", "slope", "beta", *sketch.inputs])
    if name == "slope":
        return sketch._replace(slope=_shorter(sketch.slope, random))
    if name == "beta":
        return sketch._replace(beta=_shorter(sketch.beta, random) or sketch.beta)
    return sketch._replace(inputs={**sketch.inputs, str(name): _shorter(sketch.inputs[name], random)})


def _factor(numbers: Matrix, random: Generator) -> float:
    """One that makes some number a small integer, or clears its denominator, or just changes the scale."""
    sizes = np.abs(numbers[numbers != 0])
    kind, size = random.random(), float(random.choice(sizes)) if len(sizes) else 1.0
    if kind < 0.5:
        return math.ceil(10 ** random.uniform(-0.5, 2)) / size
    return float(meant(size).q) if kind < 0.6 else 2 ** random.uniform(-1.5, 0.5)


def _tidy(numbers: Matrix, random: Generator) -> Matrix:
    return np.round(numbers + random.uniform(-0.2, 0.2))


def _tidy_slope(slope: float, random: Generator) -> float:
    return slope and (_shorter(slope, random) if random.random() < 0.5 else round(slope) or slope)


def _lengths_scaled(sketch: Sketch, random: Generator) -> Sketch:
    factor = _factor(sketch.points, random)
    points = _tidy(sketch.points * factor, random)
    return sketch._replace(points=points, slope=_tidy_slope(sketch.slope * factor, random))


def _axis_scaled(sketch: Sketch, random: Generator) -> Sketch:
    """Along the last axis, the slope changes so that f keeps its linear part at each point."""
    points, axis = sketch.points.copy(), random.integers(sketch.points.shape[1])
    factor = _factor(points[:, axis], random)
    points[:, axis] *= factor
    if random.random() < 0.7:
        points[:, axis] = _tidy(points[:, axis], random)
    slope = sketch.slope / factor if axis == points.shape[1] - 1 else sketch.slope * factor**2
    keeps_slope = random.random() < 0.3
    return sketch._replace(points=points, slope=sketch.slope if keeps_slope else _tidy_slope(slope, random))


def _values_scaled(sketch: Sketch, random: Generator) -> Sketch:
    factor = _factor(np.array([sketch.beta, sketch.beta, sketch.slope, *sketch.hessian.diagonal()]), random)
    return sketch._replace(
        hessian=np.round(sketch.hessian * factor),
        slope=_tidy_slope(sketch.slope * factor, random),
        beta=float(max(round(sketch.beta * factor), 1)),
    )


def _slope_traded(sketch: Sketch, random: Generator) -> Sketch:
    """Lowers the slope, and raises some points so that f keeps its value there."""
    if not sketch.slope:
        return sketch
    points, slope = sketch.points.copy(), _near(sketch.slope * 10 ** random.uniform(-1.2, 0), random)
    for point in points[random.random(len(points)) < 0.5]:
        point[-1] = _near(point[-1] * sketch.slope / slope, random)
    return sketch._replace(points=points, slope=slope)


def _near(number: float, random: Generator) -> float:
    width = 10 ** random.uniform(-2, -1)
    return float(simplest(number * (1 - width), number * (1 + width)))


def _units_changed(sketch: Sketch, random: Generator) -> Sketch:
    """Without rounding, so a large number may turn into a small one and some fractions."""
    divisor = float(random.choice([2, 3, 5, 10, np.abs(random.choice(sketch.points.ravel())) or 4]))
    factor = divisor if random.random() < 0.3 else 1 / divisor
    if random.random() < 0.6:
        return sketch._replace(points=sketch.points * factor, slope=sketch.slope * factor)
    return sketch._replace(
        hessian=sketch.hessian * factor, slope=sketch.slope * factor, beta=sketch.beta * factor
    )


def _fewer_points(sketch: Sketch, random: Generator) -> Sketch:
    """Drops a point, and sometimes an axis with it."""
    (count, dim), index = sketch.points.shape, int(random.integers(len(sketch.points)))
    if index == sketch.start or count == 2:
        return sketch
    sketch = sketch._replace(
        points=np.delete(sketch.points, index, axis=0), start=sketch.start - (index < sketch.start)
    )
    if dim == 1 or (count > dim + 1 and random.random() < 0.6):
        return sketch
    axis = int(random.integers(dim))
    kept = np.arange(dim) != axis
    return sketch._replace(
        points=sketch.points[:, kept],
        hessian=sketch.hessian[kept][:, kept],
        face_dim=sketch.face_dim - (axis < sketch.face_dim),
    )


def _plainer_run(sketch: Sketch, random: Generator) -> Sketch:
    if random.random() < 0.5:
        return sketch._replace(steps=int(random.integers(sketch.steps // 2, sketch.steps + 1)) or 1)
    return sketch._replace(ties=tuple(random.integers(3, size=random.integers(3)).tolist()))


_MOVES: tuple[Callable[[Sketch, Generator], Sketch], ...] = (
    *(_coordinate, _coordinate, _coordinate, _shifted, _curvature, _scalar),
    *(
        _lengths_scaled,
        _axis_scaled,
        _values_scaled,
        _slope_traded,
        _units_changed,
        _fewer_points,
        _plainer_run,
    ),
)
