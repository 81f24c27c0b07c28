"""Forms of a query that say less, and so are easier. Where one is unsatisfiable, so is the query."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from fwtheory.claims.symbols import eta, h_1, t
from fwtheory.formulas.shifting import Folded, Shifted
from fwtheory.smt.queries import Query


def without_constants(query: Query) -> Iterator[Query]:
    """Where a claim defines several constants, a step of its proof seldom looks into more than one."""
    constants = [symbol for symbol in _names(query) if not isinstance(symbol, Shifted)]
    if len(constants) < 2:
        return
    query = _lean(query)
    yield replace(query, opaque=_names(query))
    for explained in (None, *constants):
        yield replace(query, opaque=[symbol for symbol in constants if symbol != explained])


def simpler_queries(query: Query) -> Iterator[Query]:
    """The solver's work grows steeply with each variable, whether or not the proof needs it."""
    query = _lean(query)
    wanted = set().union(*(_quantities(formula, query) for formula in (query.goal, *query.given)))
    yield replace(query, premises=[each for each in query.premises if _quantities(each, query) <= wanted])
    yield query


def _lean(query: Query) -> Query:
    """That the dimension is whole hardly ever matters, and it stands in the way of a change of units."""
    return replace(query, whole=[each for each in query.whole if each == t or isinstance(each, Shifted)])


def _names(query: Query) -> list[Any]:
    return [symbol for symbol, formula in query.definitions.items() if _is_a_name(symbol, formula)]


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
