"""Finds the lines of a proof that only say its statement again."""

from collections.abc import Mapping
from typing import Any

from fwtheory.claims.claim import Line
from fwtheory.claims.definitions import looks_ahead, used, varies
from fwtheory.claims.reasoning.deriving import Reasoner
from fwtheory.claims.reasoning.timeline import is_ruled_out, last_named_step
from fwtheory.claims.symbols import eta, h_1, n_good, t
from fwtheory.formulas.notation import key_of
from fwtheory.formulas.shifting import Folded, Shifted


def repeats(reasoner: Reasoner, line: Line, goal: Line) -> bool:
    """Whether the line gives the goal by itself and without induction, and is no fact about a single step."""
    meanings = reasoner.timeline().meanings
    late = last_named_step([line, goal]) + 1
    is_lasting = not is_ruled_out(goal, t, late)
    # A line about two steps that gives a rate by itself, as max(h, h_next) ≤ 1/t does, is a rate too.
    may_hide_a_rate = is_lasting and _is_rate(goal, meanings) and t in used([line.relation], meanings)
    if not (_is_rate(line, meanings) or may_hide_a_rate):
        return False

    def follows_from(*lines: Line) -> bool:
        alone = reasoner.with_premises(lines)
        if is_lasting:
            query = alone.obligation(goal, t + 1, [t, t + 1, t + 2], first=late)
        else:
            query = alone.obligation(goal, t, [t])
        return alone.solver.decide(query.script, alone.effort).status == "unsat"

    return follows_from(line) and not follows_from()


def _is_rate(line: Line, meanings: Mapping[str, Any]) -> bool:
    """Whether it speaks of how the run came here: of its past, or of what t says about one iterate."""
    symbols = used([line.relation], meanings)
    if any(map(_is_of_the_past, symbols)):
        return True
    measured = [
        symbol
        for symbol in symbols - {t, eta}
        if varies(symbol, meanings) and not hasattr(meanings.get(key_of(symbol)), "free_symbols")
    ]
    written = line.relation.free_symbols
    earlier = any(isinstance(symbol, Shifted) and symbol.first > 1 for symbol in written)
    ahead = looks_ahead(measured, meanings)
    spans_a_step = len(measured) > 1 and (earlier or 0 < len(ahead) < len(measured))
    return t in symbols and not spans_a_step


def _is_of_the_past(symbol: Any) -> bool:
    is_fixed = isinstance(symbol, Shifted) and symbol.step.is_Integer
    return bool(is_fixed or isinstance(symbol, Folded) or symbol in (h_1, n_good))
