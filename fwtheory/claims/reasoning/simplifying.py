"""Forms of a query that say less, and so are easier. Where one is unsatisfiable, so is the query."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from fwtheory.claims.symbols import eta, h_1, t
from fwtheory.formulas.shifting import Folded, Shifted
from fwtheory.smt.queries import Query


def simpler_queries(query: Query) -> Iterator[Query]:
    """The solver's work grows steeply with each variable, whether or not the proof needs it."""
    query = replace(query, whole=[each for each in query.whole if each == t or isinstance(each, Shifted)])
    wanted = _quantities(query.goal, query) | {t}
    for condition in query.given:
        wanted |= _quantities(condition, query)
    focused = replace(query, premises=[each for each in query.premises if _quantities(each, query) <= wanted])
    named = [symbol for symbol, formula in query.definitions.items() if _is_a_name(symbol, formula)]
    constants = [symbol for symbol in named if not isinstance(symbol, Shifted)]
    if named:
        yield replace(query, opaque=named)
    for explained in [None, *constants] if constants else []:
        yield replace(query, opaque=[symbol for symbol in constants if symbol != explained])
    yield focused
    yield query


def _quantities(formula: Any, query: Query) -> set[Any]:
    """Those that change from step to step and have no formula, each without its step."""
    found = set()
    for symbol in formula.free_symbols:
        if symbol in query.definitions and query.definitions[symbol] != h_1:
            found |= _quantities(query.definitions[symbol], query)
        elif isinstance(symbol, Shifted):
            found.add(symbol.symbol)
    return found


def _is_a_name(symbol: Any, formula: Any) -> bool:
    """For a formula of the claim's own, which the lines may well use without looking into it."""
    plain = symbol.symbol if isinstance(symbol, Shifted) else symbol
    is_schedule = plain == eta and formula.free_symbols <= {t}
    return not (formula.is_Atom or is_schedule or isinstance(plain, Folded))
