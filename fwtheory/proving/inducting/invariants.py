"""Guesses invariants: the statement itself, its bound on a potential, or the bound that a recursion gives."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from fwtheory.claims.symbols import best_gap, h, t
from fwtheory.claims.typeset import text
from fwtheory.formulas.compiling import comparison
from fwtheory.formulas.shifting import moved
from fwtheory.proving.checker.generic.in_t import Varies, leading
from fwtheory.proving.checker.generic.obligations import Statement, by_place, offsets_in, weakly
from fwtheory.proving.inducting.lemmas import Lemma, Recursion, StepLemmas, times

# The c in a bound k/(t + c), from the sharpest on.
_SHIFTS = (3, 2, 1, 0, -1, -3, -6)
_MOST_SHIFTS = 2


class Guess(NamedTuple):
    """The invariants as text, and the lemmas that should carry them to the next step."""

    invariants: tuple[str, ...]
    lemmas: tuple[Lemma, ...]


def guesses(statement: Statement, found: StepLemmas) -> Iterator[Guess]:
    """The plainest first."""
    plain = tuple(each.lemma for each in found.recursions if each.potential == "h")
    yield Guess((), plain)
    stated = tuple(map(_as_invariant, statement.relations))
    yield Guess(stated, plain)
    if len(stated) > 1:
        yield from (Guess((each,), plain) for each in stated)
    sides = [comparison(relation) for relation in statement.relations]
    for recursion in found.recursions:
        if recursion.potential != "h":
            for bound in (each.larger for each in sides if each.smaller == h):
                yield Guess((f"{recursion.potential} <= {text(bound)}",), (recursion.lemma,))
        for bound in _bounds(recursion, found):
            invariant = f"{recursion.potential} <= {bound}"
            yield Guess((invariant,), (recursion.lemma,))
            if best_gap in statement.symbols and found.progress is not None:
                for second in _with_best_gap(recursion, found):
                    yield Guess((invariant, second), (recursion.lemma, found.progress[0]))


def _as_invariant(relation: Any) -> str:
    """Moved on so far that it does not look back."""
    back = -offsets_in(relation.free_symbols)[0]
    return text(by_place(moved(weakly(relation), t + back)) if back else weakly(relation))


def _rate(error: Any, found: StepLemmas) -> Any:
    """The k for which the recursion's solution behaves as k/t. None if it does not."""
    (size, size_order), (factor, order) = leading(found.size), leading(error)
    return factor / (size - 1) if size_order == -1 and size > 1 and order == -2 else None


def _bounds(recursion: Recursion, found: StepLemmas) -> Iterator[str]:
    # The distance is at most D_L where f never rises.
    reach = "D_K" if found.step.subject.is_open_loop else "D_L"
    errors = {reach if name == "dist" else name: e for name, e in recursion.errors.items() if e != 0}
    if leading(found.size) == (1, -1):
        terms = [times(leading(error)[0], f"{name}**2") for name, error in errors.items()]
        yield f"beta*({' + '.join(terms) or 0})*(1 + log(t - 1))/(t - 1)"
        return
    rates = {name: _rate(error, found) for name, error in errors.items()}
    if not rates or None in rates.values():
        return
    scale = times(1, " + ".join(times(rate, f"{name}**2") for name, rate in rates.items()))
    fitting = (c for c in _SHIFTS if all(_passes(rates[name], c, errors[name], found) for name in errors))
    for _, shift in zip(range(_MOST_SHIFTS), fitting, strict=False):
        yield f"beta*{scale}/{_t_plus(shift)}"


def _passes(rate: Any, shift: int, error: Any, found: StepLemmas) -> bool:
    """Whether the bound rate/(t + shift) passes from each step to the next."""
    shifted = found.step.t + shift
    with suppress(Varies):
        return not rate / (shifted + 1) < (1 - found.size) * rate / shifted + error
    return False


def _with_best_gap(recursion: Recursion, found: StepLemmas) -> Iterator[str]:
    """Where the gaps stay large, h falls fast. So h_{t+1} and the least gap are bounded together."""
    assert found.progress is not None
    rate, own = _rate(recursion.errors.get("D_K", 0), found), _rate(found.progress[1][0], found)
    if rate is not None and own is not None:
        size = leading(found.size)[0]
        total = size * rate / (size - 1) + own
        yield from (f"h_next + best_gap <= {total}*beta*D_K**2/{_t_plus(shift)}" for shift in (2, 1, 0))


def _t_plus(shift: int) -> str:
    return f"(t {'+' if shift > 0 else '-'} {abs(shift)})" if shift else "t"
