"""What each rule asks of the size of a step."""

from collections.abc import Callable

from fwtheory.methods.rules import ESTIMATE_GROWTH, RULES, SUFFICIENT_DIVISOR
from fwtheory.traces.moves.base import Move, Taken
from fwtheory.traces.tolerance import norm
from fwtheory.traces.transition import Transition

RULES_WITH_BETA = ("short", "sufficient", "backtracking")
# Armijo's usual constant. Without it, a code may bounce between two points of equal value.
_LEAST_FALL = 1e-4


def is_scheduled(rule: str | None) -> bool:
    """Whether the step is η_t, whatever that does to f."""
    return rule is not None and rule not in _WANTS


def descends(rule: str | None) -> bool:
    return rule in _WANTS


def leaves_a_choice(rule: str | None) -> bool:
    """Whether steps that differ by more than rounding can all be legal."""
    return rule in _WANTS and rule != "short"


def wanted_step(now: Transition, taken: Taken, estimate: float = 0.0) -> str | None:
    """What the rule wanted, if the step is not that. `estimate` is the most that a code's own β may be."""
    if estimate and estimate > SUFFICIENT_DIVISOR * now.trace.beta:
        return _with_falling_estimate(now, taken, estimate)
    return _WANTS.get(now.trace.rule or "", _scheduled)(now, taken)


def _scheduled(now: Transition, taken: Taken) -> str | None:
    formula = "2/(t+1)" if now.trace.rule in RULES else now.trace.rule
    return None if abs(taken.step - now.eta) <= 2 * taken.error else f"the step {formula} = {now.eta:.10g}"


def excess_over(now: Transition, taken: Taken, rival: float, share: float = 0.0) -> float:
    """The least by which f is higher after the step than after the rival one, given the rounding of slopes.

    With `share`, the step also owes that much of the fall which the slope promises.
    """
    direction, reach = taken.move.direction, 2 * taken.error
    step = min(max(rival, taken.step - reach), taken.step + reach)
    promised = -share * step * float(now.gradient @ direction)
    rise = now.change(direction, step) - (now.change(direction, rival) if rival else 0.0)
    return rise + promised - abs(step - rival) * now.value


def _is_as_good(now: Transition, taken: Taken, rival: float) -> bool:
    return now.allows(excess_over(now, taken, rival))


def _safeguarded(now: Transition, taken: Taken) -> str | None:
    return None if _is_as_good(now, taken, now.eta) else f"a step as good as 2/(t+1) = {now.eta:.10g}"


def _line_search(now: Transition, taken: Taken) -> str | None:
    """By value, since a search that compares values of f can do no better."""
    best = now.objective.line_minimum(now.x, now.gradient, taken.move.direction, taken.move.least_cap)
    return None if _is_as_good(now, taken, best) else f"the best step, {best:.10g},"


def _short_steps(now: Transition, move: Move, beta: float) -> tuple[float, float, float]:
    """The least that rounding allows, the step itself, and the most."""
    fall, curvature = -float(now.gradient @ move.direction), beta * norm(move.direction) ** 2
    if not curvature:  # f is linear, and no β was given
        return move.least_cap * (fall > now.value), move.cap, move.cap
    least, middle, most = (max((fall + sign * now.value) / curvature, 0.0) for sign in (-1, 0, 1))
    return min(least, move.least_cap), min(middle, move.cap), most


def _short(now: Transition, taken: Taken) -> str | None:
    least, short, most = _short_steps(now, taken.move, now.trace.beta)
    if least - 3 * taken.error <= taken.step <= most + 3 * taken.error:
        return None
    return f"the short step for β = {now.trace.beta:.10g}, {short:.10g},"


def _reaches(now: Transition, taken: Taken, least: float) -> bool:
    """Or else is as good, since a search may fail where its gain is lost in the rounding of f."""
    if now.is_repeat and taken.move.least_cap > 3 * taken.error:  # the next step shows that one was due
        return False
    return taken.step >= least - 3 * taken.error or _is_as_good(now, taken, least)


def _sufficient(now: Transition, taken: Taken) -> str | None:
    least, short, _ = _short_steps(now, taken.move, now.trace.beta)
    tenth = least / SUFFICIENT_DIVISOR
    if not _reaches(now, taken, tenth):
        return f"at least a tenth of the short step, {short:.10g},"
    return _wanted_fall(now, taken, tenth)


def _with_falling_estimate(now: Transition, taken: Taken, estimate: float) -> str | None:
    least, short, _ = _short_steps(now, taken.move, estimate)
    if not _reaches(now, taken, least):
        return f"an estimate of β that has fallen to {estimate:.10g}, and so at least the step {short:.10g}"
    return _wanted_fall(now, taken, _short_steps(now, taken.move, now.trace.beta)[0] / SUFFICIENT_DIVISOR)


def _wanted_fall(now: Transition, taken: Taken, tenth: float) -> str | None:
    if now.allows(min(excess_over(now, taken, 0.0, _LEAST_FALL), excess_over(now, taken, tenth))):
        return None
    return f"a fall in f of at least {_LEAST_FALL:g} of what the slope promises, by a step"


def _backtracking(now: Transition, taken: Taken) -> str | None:
    estimate = ESTIMATE_GROWTH * now.trace.beta
    least, short, _ = _short_steps(now, taken.move, estimate)
    if not _reaches(now, taken, least):
        return f"at least the short step for an estimate of {estimate:.10g}, {short:.10g},"
    if not now.allows(excess_over(now, taken, 0.0, 1 / 2)):
        return "a step that gains what its estimate of β promises"
    return None


_WANTS: dict[str, Callable[[Transition, Taken], str | None]] = {
    "safeguarded": _safeguarded,
    "line-search": _line_search,
    "short": _short,
    "sufficient": _sufficient,
    "backtracking": _backtracking,
    "descent": lambda now, taken: None,
}
