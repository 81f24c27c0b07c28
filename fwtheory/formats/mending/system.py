"""Mends a system of rows whose rounding has made it contradict itself, or lose a dimension."""

import bisect

import numpy as np

from fwtheory.exact.arrays import ONE, ZERO, Matrix, Vector, exact, floats, to_float, zeros
from fwtheory.exact.linalg import rank
from fwtheory.exact.polyhedra import Rows, maximise
from fwtheory.formats.rounding import DOUBLE_ERROR, is_rounded, meant, radii_of
from fwtheory.runtime.errors import InputError

# A system that is this near to having a point, relatively, was probably typed with too few digits.
_SUSPICIOUS = 0.02


def is_mendable(rows: Rows) -> bool:
    numbers = np.column_stack(rows)
    return bool(numbers.size) and abs(numbers).max() < 10**100 and any(map(is_rounded, set(numbers.flat)))


def consistent(equalities: Rows, notes: list[str]) -> Rows:
    """Without the equalities that the others imply only up to rounding."""
    if not is_mendable(equalities):
        return equalities
    kept = _independent(floats(equalities.normals))
    if len(kept) == len(equalities.offsets) or rank(np.column_stack(equalities)) == len(kept):
        return equalities
    simple = Rows(*map(_meant, equalities))
    if rank(np.column_stack(simple)) == len(kept):
        notes.append(f"the equalities agree only up to rounding, so {_example(equalities, simple)}")
        return simple
    table = floats(np.column_stack(equalities))
    weights = np.linalg.lstsq(table[kept, :-1].T, table[:, :-1].T)[0].T
    radii = radii_of(table[:, -1])
    slack = radii + abs(weights) @ radii[kept] + DOUBLE_ERROR * abs(table[:, -1]).max()
    if (abs(table[:, -1] - weights @ table[kept, -1]) > slack).any():
        return equalities
    dropped = [str(row + 1) for row in range(len(table)) if row not in kept]
    notes.append(
        "the equalities agree only up to rounding, so those that follow from earlier ones are dropped:"
        f" number {', '.join(dropped[:10])}{', …' * (len(dropped) > 10)}"
    )
    return equalities.take(kept)


def with_a_point(inequalities: Rows, equalities: Rows, notes: list[str]) -> tuple[Rows, Rows]:
    """For an empty system: the nearest one that is not, if rounding explains the difference."""
    rows, count = inequalities.joined(equalities), len(inequalities.offsets)
    empty = "the set is empty: no point satisfies all its constraints"
    if max(abs(part).max() for part in rows) > 10**100:
        raise InputError(empty)
    is_whole = np.array([all(entry.q == 1 for entry in row) for row in np.column_stack(rows)])
    sizes = abs(floats(rows.offsets))
    if is_mendable(rows):
        simple = Rows(*map(_meant, rows))
        parts = simple.take(slice(count)), simple.take(slice(count, None))
        if maximise(zeros(rows.normals.shape[1]), *parts) is not None:
            notes.append(f"the set is empty only by rounding, so {_example(rows, simple)}")
            return parts
        radii = np.where(is_whole, 0, radii_of(sizes) + DOUBLE_ERROR * _working_size(rows, count))
        if (offsets := _moved_offsets(rows, count, radii)) is not None:
            change = to_float(abs(offsets - rows.offsets).max())
            notes.append(
                f"the set is empty only by rounding, so its right-hand sides move by up to {change:.1e}"
            )
            return Rows(inequalities.normals, offsets[:count]), Rows(equalities.normals, offsets[count:])
    if not is_whole.all() and _moved_offsets(rows, count, _SUSPICIOUS * sizes * ~is_whole) is not None:
        empty += "; it nearly has one, so if its numbers were rounded, give all their digits"
        empty += ', or fractions such as "1/3"'
    raise InputError(empty)


def _working_size(rows: Rows, count: int) -> float:
    """The size of the offsets that make the system empty. Larger ones, such as idle bounds, blur nothing."""
    sizes, is_equality = abs(floats(rows.offsets)), np.arange(len(rows.offsets)) >= count

    def is_empty_up_to(size: float) -> bool:
        kept = sizes <= size
        parts = rows.take(kept & ~is_equality), rows.take(kept & is_equality)
        return maximise(zeros(rows.normals.shape[1]), *parts) is None

    distinct = sorted(set(sizes))
    needed = distinct[bisect.bisect_left(distinct[:-1], True, key=is_empty_up_to)]
    # An offset that should be zero is off by the rounding of its row's terms.
    return float(max(needed, min(distinct[-1], abs(floats(rows.normals)).max())))


def _independent(normals: Matrix) -> list[int]:
    """The rows that are no combination of earlier ones, even up to rounding."""
    kept, basis = [], np.zeros((0, normals.shape[1]))
    for index, normal in enumerate(normals):
        rest = normal - (basis @ normal) @ basis
        rest -= (basis @ rest) @ basis
        if (length := np.linalg.norm(rest)) > DOUBLE_ERROR * np.linalg.norm(normal):
            kept.append(index)
            basis = np.vstack([basis, rest / length])
    return kept


def _meant(numbers: Matrix) -> Matrix:
    known = {number: meant(number) for number in set(numbers.flat)}
    return exact([known[number] for number in numbers.flat]).reshape(numbers.shape)


def _example(given: Rows, simple: Rows) -> str:
    pairs = zip(np.column_stack(given).flat, np.column_stack(simple).flat, strict=True)
    before, after = next(pair for pair in pairs if pair[0] != pair[1])
    return f"numbers are read as the fractions that they round, such as {after} for {float(before)!r}"


def _moved_offsets(rows: Rows, count: int, radii: Vector) -> Vector | None:
    """The first `count` rows are inequalities. Each offset moves by the least share of its radius."""
    both = rows.joined(Rows(-rows.normals[count:], -rows.offsets[count:]))
    widened = np.column_stack([both.normals, -exact(np.concatenate([radii, radii[count:]]))])
    share = zeros((1, widened.shape[1]))
    share[0, -1] = ONE
    limits = Rows(np.vstack([share, -share]), exact([ONE, ZERO]))
    best = maximise(-share[0], Rows(widened, both.offsets).joined(limits))
    if best is None:
        return None
    reached = rows.normals @ best[:-1]
    return np.concatenate([np.maximum(rows.offsets[:count], reached[:count]), reached[count:]])
