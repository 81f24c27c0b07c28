"""Evaluates a claim on many steps of a trace at once, and clears those where it clearly holds."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import sympy
from flint import fmpq

from fwtheory.claims.frames import EndOfRun, Run, Step, Stretch
from fwtheory.claims.lines import LARGEST_TIGHTNESS
from fwtheory.exact.arrays import to_float
from fwtheory.exact.real import Interval, Real, enclose
from fwtheory.formulas.compiling import comparison, compiled
from fwtheory.formulas.ranges import RANGES, Ranges, holds_clearly
from fwtheory.runtime.errors import InputError, NotApplicable, Undecided
from fwtheory.traces.trace import Trace

BLOCK_STEPS = 4096
# Ranges widen even an exact 0 a little.
_AS_GOOD_AS_ZERO = 1e-300


class Block(dict[str, Ranges]):
    """The values at some steps in a row, as `RoundedView` has them one by one.

    `sample` is a step at which the claim held. Nothing that it did not need is worked out.
    """

    def __init__(self, sample: Step, trace: Trace, times: range) -> None:
        self._sample, self._run, self._trace, self._times = sample, sample.run, trace, times

    def __missing__(self, name: str) -> Ranges:
        if name not in self._sample and name != "t":
            raise NotApplicable(f"no step has needed {name}")
        self[name] = self._find(name)
        return self[name]

    def _find(self, name: str) -> Ranges:
        run, first, stop = self._run, self._times.start, self._times.stop
        if name not in run.step_rules:
            return _constant(self._sample[name])
        if name in run.claim.definitions:
            if isinstance(formula := run.claim.definitions[name], sympy.Basic):
                return compiled(formula, RANGES)(self, 0)  # type: ignore[no-any-return]
            return self._one_by_one(name)
        match name:
            case "t":
                times = np.arange(first, stop, dtype=float)
                return Ranges(times, times)
            case "h":
                return self._errors(first, stop)
            case "h_next":
                return self._errors(first + 1, stop + 1)
            case "gap":
                return self._gaps(first, stop)
            case "gap_next":
                return self._gaps(first + 1, stop + 1)
            case "best_gap" if "gap" not in run.claim.definitions:
                gaps = self._gaps(1, stop)
                return Ranges(np.minimum.accumulate(gaps.lo), np.minimum.accumulate(gaps.hi))[first - 1 :]
        return self._one_by_one(name)

    def _errors(self, first: int, stop: int) -> Ranges:
        if "h" in self._run.claim.definitions:
            raise NotApplicable("the claim has its own h")
        values = self._around(self._trace.values_at(range(first - 1, stop - 1)), first, 1)
        return (values + -_constant(self._run.constants.f_star)).not_negative()

    def _gaps(self, first: int, stop: int) -> Ranges:
        if "gap" in self._run.claim.definitions:
            raise NotApplicable("the claim has its own gap")
        return self._around(self._trace.gaps_at(range(first - 1, stop - 1)), first, 2).not_negative()

    def _around(self, centres: Any, first: int, tolerances: int) -> Ranges:
        radii = tolerances * self._trace.tolerance.values(np.arange(first, first + len(centres)))
        return Ranges(centres, centres) + Ranges.rounded(-radii, radii)

    def _one_by_one(self, name: str) -> Ranges:
        _constant(self._sample[name])  # or else it is no number
        found = np.full((len(self._times), 2), np.nan)
        for row, t in enumerate(self._times):
            try:
                found[row] = _float_ends(self._run.step(t)[name])
            except (NotApplicable, Undecided, InputError, EndOfRun):
                continue
            finally:
                self._run.release(t)
        return Ranges.rounded(*found.T)


def _float_ends(value: Any) -> tuple[float, float]:
    if isinstance(value, fmpq | float):
        number = to_float(value)
        return number, number
    if not isinstance(value, Interval | Real):
        raise NotApplicable("a block holds only numbers")
    lo, hi = enclose(value)
    return to_float(lo), to_float(hi)


def _constant(value: Any) -> Ranges:
    return Ranges.rounded(*np.array(_float_ends(value)))


def after_sample(sample: Step, trace: Trace, count: int) -> Iterator[Step | Stretch]:
    """The later steps of a run of `count` points: cleared stretches, and single steps between them."""
    run = sample.run
    # The last point has no next one, and so is judged alone where the claim looks ahead.
    stop = count + 1 - run.claim.is_about_next_step
    for first in range(sample.t + 1, stop, BLOCK_STEPS):
        times = range(first, min(first + BLOCK_STEPS, stop))
        try:
            with np.errstate(all="ignore"):
                found = _Evaluation(run, Block(sample, trace, times), times)
        except (NotApplicable, Undecided, OverflowError):
            yield from _single(run, times)
            continue
        changes = np.flatnonzero(found.cleared[1:] != found.cleared[:-1]) + 1
        for begin, end in pairwise([0, *changes.tolist(), len(times)]):
            if found.cleared[begin]:
                yield found.stretch(slice(begin, end))
            else:
                yield from _single(run, times[begin:end])
    yield from _single(run, range(max(stop, sample.t + 1), count + 1))


class _Evaluation:
    """A step is cleared where all conditions and relations hold, and all that a result shows is known."""

    def __init__(self, run: Run, block: Block, times: range) -> None:
        self._run, self._times = run, times
        claim, zeros = run.claim, np.zeros(len(times))
        self.cleared = np.ones(len(times), dtype=bool)
        for relation in (*claim.conditions, *claim.relations):
            test = comparison(relation, RANGES)
            smaller, larger = test.sides(block, 0)
            self.cleared &= holds_clearly(test, smaller, larger)
            if relation == claim.plotted:
                left, right = (larger, smaller) if test.is_reversed else (smaller, larger)

        self._left, self._right = left.middle + zeros, right.middle + zeros
        actual = right if claim.side_of_bound == "left" else left
        self._is_blurred = (actual.lo <= zeros) & (actual.hi > _AS_GOOD_AS_ZERO)
        self._tightness = None
        if claim.tightness_formula is not None:
            least = compiled(claim.tightness_formula, RANGES)(block, 0).lo
            self._tightness = np.clip(least + zeros, 0, LARGEST_TIGHTNESS)
            self.cleared &= ~np.isnan(self._tightness)

    def stretch(self, rows: slice) -> Stretch:
        run, times = self._run, self._times[rows]
        run.iterate(times[-1])
        run.release(times[0] - 1)
        curve = list(zip(times, self._left[rows].tolist(), self._right[rows].tolist(), strict=True))
        tightnesses = {}
        if self._tightness is not None:
            tightnesses = dict(zip(times, self._tightness[rows].tolist(), strict=True))
        blurred = (times[0] + np.flatnonzero(self._is_blurred[rows])).tolist()
        return Stretch(curve, tightnesses, blurred, Step(run, times[-1]))


def _single(run: Run, times: range) -> Iterator[Step]:
    for t in times:
        run.iterate(t)
        run.release(t - 2)
        yield run.step(t)
