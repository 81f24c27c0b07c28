"""Makes a trace of its iterates and of named columns, such as the steps, f and the gap."""

import math
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from fwtheory.exact.arrays import Vector, to_float
from fwtheory.formats.numbers import is_blank, is_missing, not_finite, parse_number
from fwtheory.formats.recording import Recorded, RecordedTrace
from fwtheory.formats.tables.names import VALUES, meaning_of, step_names
from fwtheory.formats.tables.numerals import Place
from fwtheory.formats.text import quoted
from fwtheory.formats.trace.precision import recorded_array, recorded_text
from fwtheory.runtime.errors import InputError

_LAST_STEP = 10**12


def assemble(
    points: Recorded | None, columns: Mapping[str, Sequence[Any]], where: str, notes: Sequence[str] = ()
) -> RecordedTrace:
    """Beside iterates, a column that does not fit is left out with a note. Without them it is refused."""
    notes, values = list(notes), {}
    named = {name: meaning for name in columns if (meaning := meaning_of(name)) in VALUES}
    count = len(points.numbers) if points else max((len(columns[name]) for name in named), default=0)

    def leave_out(cause: object) -> None:
        if points is None:
            raise InputError(f"{where}: {cause}")
        notes.append(f"{cause}, so it is left out")

    for name, meaning in named.items():
        # Many solvers compute no gap at their last iterate.
        lacking = count - len(columns[name])
        if lacking and (points or lacking > 1):
            leave_out(f"{name} has {len(columns[name])} entries, and the trace has {count} rows")
        elif meaning in values:
            notes.append(f"{name} is left out, since an earlier column gives {meaning}")
        else:
            try:
                values[meaning] = _values(columns[name], count, name, notes)
                if points is None:
                    _keep_what_is_not_finite(values[meaning], columns[name])
            except InputError as error:
                leave_out(error)
    for name in columns if points is None else ():
        if meaning_of(name) == "x":
            notes.append(f"{name} is left out, since it does not hold one iterate a row")
    if points is None and not any(np.isfinite(column.numbers).any() for column in values.values()):
        raise InputError(f"{where}: holds no row of numbers")
    for name in step_names(list(columns)):
        steps = step_numbers(columns[name])
        if steps is None:  # times, or the sizes of the steps
            continue
        if len(steps) != count:
            # To ignore them would turn rows that were skipped into wrong moves.
            if points is None or ((np.diff(steps) > 0).all() and (np.diff(steps) > 1).any()):
                raise InputError(f"{where}: {name} has {len(steps)} entries, and the trace has {count} rows")
        elif (np.diff(steps) > 0).all():
            return RecordedTrace(points, steps + (steps[0] == 0), values, tuple(notes), where)
        elif points is None and (np.diff(steps) >= 0).all() and steps[-1] > steps[0]:
            kept = np.diff(steps, prepend=-1) > 0
            values = {key: Recorded(old.numbers[kept], old.radii[kept]) for key, old in values.items()}
            notes.append(f"{name} repeats a step, and the first row for each is used")
            return RecordedTrace(None, steps[kept] + (steps[0] == 0), values, tuple(notes), where)
        elif steps.max() > 1:
            leave_out(not_rising(name, steps))
    return RecordedTrace(points, None, values, tuple(notes), where)


def step_numbers(column: Sequence[Any]) -> Vector | None:
    """None unless all are whole numbers from 0."""
    try:
        numbers = np.array([float(entry) for entry in column])
    except (TypeError, ValueError, OverflowError):
        return None
    is_whole = (numbers == np.round(numbers)) & (numbers >= 0) & (numbers <= _LAST_STEP)
    return numbers.astype(np.int64) if len(numbers) and is_whole.all() else None


def not_rising(name: str, steps: Vector) -> str:
    row = int(np.argmax(np.diff(steps) <= 0))
    label = quoted(name) if name else "the index"
    return (
        f"{label} goes from {steps[row]} to {steps[row + 1]} in row {row + 2}, and the steps of one run rise"
    )


def recorded_rows(rows: Sequence[Sequence[Any]], place: Place) -> Recorded:
    """Rows of one length. Text keeps its digits, a float its type's precision, and a fraction is exact."""
    kinds = {kind for row in rows for kind in set(map(type, row))}
    if kinds <= {str}:
        return recorded_text(rows, place)
    floating = [kind for kind in kinds if issubclass(kind, float | np.floating)]
    if floating and all(issubclass(kind, float | np.number) or kind is int for kind in kinds):
        try:
            return recorded_array(
                np.array(rows, dtype=min(floating, key=lambda k: np.dtype(k).itemsize)), place
            )
        except (OverflowError, TypeError):
            pass

    def number(entry: Any, row: int, column: int) -> Any:
        if not floating and (isinstance(entry, str) or (type(entry) is int and abs(entry) < 2**63)):
            return str(entry)
        value = parse_number(entry, place(row, column))
        return to_float(value) if floating else str(value if isinstance(entry, Real) else entry)

    table = [[number(entry, i, j) for j, entry in enumerate(row)] for i, row in enumerate(rows)]
    return recorded_array(np.array(table), place) if floating else recorded_text(table, place)


def _keep_what_is_not_finite(values: Recorded, column: Sequence[Any]) -> None:
    for row in np.flatnonzero(np.isnan(values.numbers[: len(column)])).tolist():
        if not is_blank(column[row]):
            values.numbers[row], values.radii[row] = not_finite(column[row]), math.inf


def _values(column: Sequence[Any], count: int, name: str, notes: list[str]) -> Recorded:
    present = [row for row, entry in enumerate(column) if not is_missing(entry)]
    numbers, radii = np.full(count, math.nan), np.zeros(count)
    if present:
        found = recorded_rows(
            [[column[row]] for row in present], lambda i, _: f"{name}, row {present[i] + 1}"
        )
        numbers[present], radii[present] = found.numbers[:, 0], found.radii[:, 0]
        if found.exact is not None:
            radii[present] = abs(numbers[present]) * 2.0**-52
    if len(present) < len(column):
        notes.append(f"{name} has no finite number in {len(column) - len(present)} of {len(column)} rows")
    return Recorded(numbers, radii)
