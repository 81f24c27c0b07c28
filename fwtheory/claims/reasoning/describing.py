"""A gap as data, for the terminal, the JSON and the page."""

from collections.abc import Sequence
from typing import Any

from fwtheory.claims.reasoning.gaps import Gap
from fwtheory.claims.typeset import formula
from fwtheory.exact.real import enclose
from fwtheory.formulas.notation import LENGTHS, VECTORS, key_of


def named_lines(numbers: Sequence[int]) -> str:
    *others, last = map(str, numbers)
    return f"lines {', '.join(others)} and {last}" if others else f"line {last}"


def described_gap(found: Gap) -> dict[str, Any]:
    """Numbers are exact, as strings. A length is given by its square, under a name that ends in `_sq`."""
    timeline, numbers = found.timeline, found.numbers
    coefficients = {each for value in timeline.own.values() for each in value.free_symbols}
    constants: dict[str, Any] = {}
    steps: dict[int, dict[str, Any]] = {}
    for placed, (symbol, step) in timeline.unknowns.items():
        if placed in coefficients or key_of(placed) not in numbers:
            continue
        value = numbers[key_of(placed)]
        shown = [str(entry) for entry in value] if symbol in VECTORS else str(value)
        if step is None and symbol.name != "h_1":
            constants[_name(symbol)] = shown
        elif step is None:
            steps.setdefault(1, {})["h"] = shown
        else:
            steps.setdefault(int(step), {})[_name(symbol)] = shown
    left, right = (enclose(numbers.evaluate(side)) for side in numbers.query.goal.args)
    return {
        "step": found.step,
        "statement": formula(found.goal.relation),
        "left": {"lo": str(left[0]), "hi": str(left[1])},
        "right": {"lo": str(right[0]), "hi": str(right[1])},
        "lines_met_until": found.until,
        "constants": dict(sorted(constants.items())),
        "steps": [{"t": step, **dict(sorted(steps[step].items()))} for step in sorted(steps)],
        "formulas": {symbol.name: formula(value) for symbol, value in found.formulas.items()},
    }


def _name(symbol: Any) -> str:
    return f"{symbol.name}_sq" if symbol in LENGTHS else str(symbol.name)
