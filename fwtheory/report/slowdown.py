"""Whether runs on the same problems now reach larger errors, or call their oracles more often.

A tie that falls the other way changes one run a great deal, and as often for the better as for the worse.
So what counts is on how many problems a figure rose, against on how many it fell.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from fwtheory.report.values import counted
from fwtheory.runtime.exhibits import Reached

Pair: TypeAlias = tuple[Reached, Reached]

# A figure has moved once it changes by the first factor. The other two are clear changes.
_MOVED, _CLEARLY_LARGER_ERROR, _CLEARLY_MORE_CALLS = 1.1, 2.0, 1.25
_FALSE_ALARM = 1e-4
_FEWEST_FOR_SIGNS = math.ceil(-math.log2(_FALSE_ALARM))
# Code that repeats itself has also regressed where so many problems are clearly worse, and few are better.
_SHARE_OF_PROBLEMS, _WORSE_FOR_EACH_BETTER = 0.1, 4
_LAST_CHECKPOINTS = 4
_SPARE_CALLS = 2


class _Change(NamedTuple):
    """Of one figure on one problem. Above 1 it is worse."""

    factor: float
    text: str = ""


def pairs_of(before: Sequence[Reached], after: Sequence[Reached]) -> list[Pair]:
    earlier = {run["problem"]: run for run in before}
    later = {run["problem"]: run for run in after}
    return [(earlier[problem], run) for problem, run in later.items() if problem in earlier]


def differ(before: Reached, after: Reached) -> bool:
    changes = [_of_errors(before, after)]
    changes += [_of_calls(before, after, name) for name in before["calls"].keys() & after["calls"].keys()]
    return any(not 1 / _MOVED <= change.factor <= _MOVED for change in changes)


def slowdowns(pairs: Sequence[Pair]) -> tuple[list[str], list[str]]:
    """What is worse, and what could not be compared."""
    is_random = any(after.get("varies") for _, after in pairs)
    worse, uncompared = [], []
    changes = [_of_errors(*pair) for pair in pairs]
    if _is_worse(changes, _CLEARLY_LARGER_ERROR, is_random):
        worse.append(_told("reached larger errors", changes))
    for name in sorted({name for pair in pairs for run in pair for name in run["calls"]}):
        # A code may have had an oracle of its own, whose calls nobody counted.
        if not all(any(name in pair[side]["calls"] for pair in pairs) for side in (0, 1)):
            uncompared.append(f"the calls of {name}, which only one of the two runs counted")
            continue
        changes = [_of_calls(*pair, name) for pair in pairs]
        if _is_worse(changes, _CLEARLY_MORE_CALLS, is_random):
            worse.append(_told(f"made more calls of {name}", changes))
    if is_random and len(pairs) < _FEWEST_FOR_SIGNS:
        uncompared.append(f"the errors and calls of a random code, which need {_FEWEST_FOR_SIGNS} problems")
    return worse, uncompared


def _errors_by_step(run: Reached, other: Reached) -> dict[int, float]:
    errors = dict(zip(run["t"], run["errors"], strict=True))
    if run.get("is_whole"):
        errors |= {t: run["errors"][-1] for t in other["t"] if t > run["t"][-1]}
    return errors


def _of_errors(before: Reached, after: Reached) -> _Change:
    """The geometric mean of the ratios at the last few steps at which either run had not yet converged."""
    old, new = _errors_by_step(before, after), _errors_by_step(after, before)
    noise = max(before["noise"], after["noise"], math.ulp(0))
    live = [t for t in sorted(old.keys() & new.keys()) if t > 1 and max(old[t], new[t]) > noise]
    rises = {t: math.log(new[t] + noise) - math.log(old[t] + noise) for t in live[-_LAST_CHECKPOINTS:]}
    if not rises:
        return _Change(1.0)
    t = max(rises, key=rises.__getitem__)
    mean = min(sum(rises.values()) / len(rises), 700)  # or the factor would overflow
    return _Change(math.exp(mean), f"{new[t]:.2g} at t = {t}, up from {old[t]:.2g}")


def _of_calls(before: Reached, after: Reached, name: str) -> _Change:
    old, new = before["calls"].get(name, 0), after["calls"].get(name, 0)
    if before["t"][-1] != after["t"][-1] or abs(new - old) <= _SPARE_CALLS:  # other lengths were asked for
        return _Change(1.0)
    return _Change(max(new, 1) / max(old, 1), f"{new:,}, up from {old:,}")


def _counts(changes: Sequence[_Change], factor: float) -> tuple[int, int]:
    """On how many problems the figure rose by this factor, and on how many it fell by it."""
    return sum(each.factor > factor for each in changes), sum(each.factor < 1 / factor for each in changes)


def _is_worse(changes: Sequence[_Change], clear_factor: float, is_random: bool) -> bool:
    rose, fell = _counts(changes, _MOVED)
    if rose > fell and _chance_of_at_least(rose, rose + fell) <= _FALSE_ALARM:
        return True
    rose, fell = _counts(changes, clear_factor)
    return (
        not is_random and rose > _WORSE_FOR_EACH_BETTER * fell and rose >= _SHARE_OF_PROBLEMS * len(changes)
    )


def _chance_of_at_least(heads: int, tosses: int) -> float:
    from scipy.special import bdtrc  # only here, since it is slow to import

    return float(bdtrc(heads - 1, tosses, 0.5))


def _told(what: str, changes: Sequence[_Change]) -> str:
    if len(changes) == 1:
        return f"{what}: {changes[0].text}"
    rose, fell = _counts(changes, _MOVED)
    where = f"on {rose} of {counted(len(changes), 'problem')}, and did better on {fell}"
    return f"{what} {where}; at worst {max(changes).text}"
