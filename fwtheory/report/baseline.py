"""Says what got worse since an earlier run."""

from collections.abc import Iterator, Sequence

from fwtheory.claims.results import Result

# Other seeds and budgets move these figures a little, which is no news.
_FEWER_INSTANCES = 0.5
_GREATER_TIGHTNESS = 0.1


def regressions(before: Sequence[Result], after: Sequence[Result]) -> list[dict[str, str]]:
    """One `claim` and its `change` for each thing that is worse."""
    earlier, later = {old.claim: old for old in before}, {new.claim for new in after}
    changes = [(new.claim, change) for new in after for change in _changes(earlier.get(new.claim), new)]
    dropped = [old for old in before if old.claim not in later and old.verdict == old.expected]
    changes += [(old.claim, "is no longer checked") for old in dropped]
    return [{"claim": claim, "change": change} for claim, change in changes]


def _badness(result: Result) -> int:
    return 0 if result.verdict == result.expected else 2 if result.verdict in ("violated", "holds") else 1


def _changes(old: Result | None, new: Result) -> Iterator[str]:
    if old is None:
        if _badness(new) == 2:
            yield f"is new, and {new.verdict}"
    elif _badness(new) > _badness(old):
        yield f"went from {old.verdict} to {new.verdict}"
    elif old.verdict == new.verdict == "holds":
        if new.instances < _FEWER_INSTANCES * old.instances:
            yield f"was tested on {new.instances} instances, down from {old.instances}"
        if (
            None not in (old.tightness, new.tightness)
            and (new.tightness or 0) > (old.tightness or 0) + _GREATER_TIGHTNESS
        ):
            yield f"came nearer to its bound: tightness {new.tightness:.3g}, up from {old.tightness:.3g}"
