"""Sequences of numbers that obey a recursion, in place of a method's run."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from flint import fmpq

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Setting
from fwtheory.claims.frames import Frame, Run
from fwtheory.exact.arrays import ONE, ZERO
from fwtheory.runtime.errors import NotApplicable


@dataclass(frozen=True)
class Recurrence(Setting):
    """`terms` are the b_t, and each of `shares` is the part of its bound that a_{t+1} takes."""

    bound: Any

    def frames(self, run: Run) -> Iterator[Frame]:
        first, terms, shares = (run.case.inputs.get(name) for name in ("first", "terms", "shares"))
        if not (isinstance(terms, list) and isinstance(shares, list) and len(terms) == len(shares)):
            raise NotApplicable("it needs a sequence, not a problem")
        if (
            not all(isinstance(n, fmpq) and n >= 0 for n in (first, *terms, *shares))
            or max(shares, default=0) > 1
        ):
            raise NotApplicable("it needs non-negative numbers, and shares of at most 1")
        frame = Frame(t=ONE, a=first, b_sum=ZERO, b_max=max(terms, default=ZERO))
        yield frame
        for term, share in zip(terms, shares, strict=True):
            following = share * Frame(frame, b=term).evaluate(self.bound)
            frame = Frame(frame, t=frame["t"] + 1, a=following, b_sum=frame["b_sum"] + term)
            yield frame


def last_term_alone() -> list[Case]:
    """On it the bound is tight."""
    return [Case(inputs={"first": ONE, "terms": [ZERO] * 9 + [ONE], "shares": [ONE] * 10})]
