"""`prove`, for the command line and for Python."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import cast

from flint import fmpq

from fwtheory.claims.catalogue import catalogue, find_claim
from fwtheory.claims.claim import Claim
from fwtheory.claims.conjecture import conjecture_claim
from fwtheory.claims.quantities import NAMES
from fwtheory.claims.recurrence import recurrence_of
from fwtheory.claims.results import Result, result_of
from fwtheory.claims.tally import result_from
from fwtheory.claims.typeset import presentation
from fwtheory.formats.numbers import parse_integer
from fwtheory.formats.text import quoted
from fwtheory.methods.own import variables_of
from fwtheory.methods.registry import MethodLike, files_named_by, known_method, method_name
from fwtheory.proving.checker.coverage import Coverage, coverage_of, steps_text
from fwtheory.proving.checker.goals import MOST_STEPS
from fwtheory.proving.checker.terms import OutsideModel
from fwtheory.proving.deciding import decide
from fwtheory.proving.deciding_all import decide_all_steps, sharpest_for_all_steps
from fwtheory.proving.refuting import refuted
from fwtheory.proving.sequences import decide_lemma
from fwtheory.proving.sharpest import Family, Sharpest
from fwtheory.runtime.errors import Cause, InputError, Undecided
from fwtheory.runtime.ledger import Ledger

DEFAULT_STEPS = 12
_USUAL_FREE_NAMES = ("C", "c")


def decide_request(
    claim: Claim | str | None = None,
    *,
    conjecture: str | None = None,
    assume: str | Sequence[str] = (),
    method: MethodLike | None = None,
    rule: str | None = None,
    steps: int = DEFAULT_STEPS,
    all_steps: bool = False,
    free: str | None = None,
    load: Sequence[str | os.PathLike[str]] = (),
) -> list[Result]:
    """The first result is the verdict. With a free constant, a second refutes the nearest false value."""
    last, family = parse_integer(steps, "steps", 1, MOST_STEPS), None
    if (claim is None) == (conjecture is None):
        raise InputError("give either a claim, or a method and a conjecture")
    files = [*map(Path, load), *files_named_by(method)]
    method = cast(str | None, method_name(method))
    if conjecture is None:
        if assume or free is not None:
            raise InputError("conditions and a free constant go with a conjecture; a claim has its own")
        stated = claim if isinstance(claim, Claim) else find_claim(claim, catalogue(files))
    elif (name := _free_name(conjecture, free)) is None:
        stated = conjecture_claim(conjecture, assume, method, rule)
    else:
        family = Family(conjecture, name, [assume] if isinstance(assume, str) else assume, [(method, rule)])
        stated = family.claim(fmpq(1))
    if recurrence := recurrence_of(stated):
        if method or rule:
            raise InputError(f"{stated.id} is a lemma on sequences, and about no method")
        return [decide_lemma(stated, recurrence)]
    coverage = coverage_of(stated, method, rule)
    _require_working_methods(coverage)
    if all_steps and not family:
        return [decide_all_steps(stated, method, rule, last)]
    try:
        if all_steps and family:
            return _with_sharpest(Sharpest(family, _few_steps(coverage, last)), None)
        if family and any(subject.goals(t) for subject in coverage.subjects for t in range(1, last + 1)):
            return _with_sharpest(Sharpest(family, last), last)
    except OutsideModel as error:
        return [_left_open(stated, Undecided(Cause.OUTSIDE_MODEL, f"outside the model: {error}"))]
    except Undecided as error:
        return [_left_open(stated, error)]
    return [decide(stated, coverage, last)]


def _require_working_methods(coverage: Coverage) -> None:
    """A user's method that fails on numbers too is bad input, as it is under every other command."""
    for player in coverage.outside:
        if (method := known_method(player.method)) is not None and method.is_own:
            variables_of(method)


def _left_open(conjecture: Claim, error: Undecided) -> Result:
    return result_of(Ledger.without_decision(error, "rule"), **presentation(conjecture))


def _free_name(conjecture: object, free: object) -> str | None:
    words = re.findall(r"\b[A-Za-z_]\w*", conjecture) if isinstance(conjecture, str) else []
    if free is None:
        return next((name for name in _USUAL_FREE_NAMES if name in words), None)
    if not isinstance(free, str) or free not in words or free in NAMES:
        raise InputError(f"free: {quoted(str(free))} is not a new name that the conjecture uses")
    return free


def _few_steps(coverage: Coverage, last: int) -> int:
    """Where the steps end that give a constant's refuted end, when its proved end is to hold for every t."""
    if not coverage.subjects:
        raise OutsideModel(next(iter(coverage.outside.values())))
    asserted = (t for t in range(1, last + 1) if any(subject.goals(t) for subject in coverage.subjects))
    if (first := next(asserted, None)) is None:
        raise OutsideModel(f"a free constant needs a step up to t = {last} at which something is asserted")
    return min(last, first + 2)


def _with_sharpest(sharpest: Sharpest, last: int | None) -> list[Result]:
    """With None for `last`, the proof is for every t."""
    family, nearest, results = sharpest.family, sharpest.nearest_refuted, []
    described = sharpest.describe()
    if sharpest.proved is not None and last is not None:
        claim = family.claim(sharpest.proved)
        results.append(decide(claim, coverage_of(claim), last))
    elif sharpest.proved is not None:
        if (found := sharpest_for_all_steps(family, sharpest.sign, sharpest.proved)) is None:
            raise Undecided(Cause.OUTSIDE_MODEL, f"no value of {family.name} was proved for every t")
        described |= {described["proved"]: str(found[0]), "all_steps": True}
        results.append(found[1])
    if (
        nearest
        and nearest.refuted is not None
        and (outcome := refuted(family.claim(nearest.refuted), nearest.case))
    ):
        result = replace(result_from(outcome), message="" if results else _unproved(sharpest))
        results.append(replace(result, expected="violated") if results else result)
    if not results:
        message = f"{_unproved(sharpest)}, and none was refuted"
        results.append(_left_open(family.claim(fmpq(1)), Undecided(Cause.OUTSIDE_MODEL, message)))
    if results[0].certificate is not None:
        results[0].certificate["sharpest"] = described | {"witness": results[-1].witness}
    return results


def _unproved(sharpest: Sharpest) -> str:
    steps = [each.step for each in sharpest.enclosures if each.proved is None]
    return f"no value of {sharpest.family.name} was proved at {steps_text(steps)}"
