"""Makes a claim of a recurrence and its conclusion, typed or in SymPy."""

import keyword
import re
from collections.abc import Mapping, Sequence
from typing import Any

import sympy

from fwtheory.claims.claim import Assumption, Claim, Line
from fwtheory.claims.definitions import last_iterate, read_definitions, used, varies
from fwtheory.claims.history import Given
from fwtheory.claims.parts import Typed
from fwtheory.claims.quantities import OF_STEP
from fwtheory.claims.recurrence import FURTHER_TERMS, Recurrence, Term
from fwtheory.claims.shifts import shifted_definitions
from fwtheory.claims.symbols import after, at, eta, h, h_1, t
from fwtheory.claims.typeset import text
from fwtheory.formats.text import located, quoted
from fwtheory.formulas import shifting
from fwtheory.formulas.compiling import comparison, conjuncts
from fwtheory.formulas.notation import LENGTHS, NOTATION, STANDARD, VECTORS, Notation, key_of
from fwtheory.formulas.parsing import FUNCTIONS, parse_relations
from fwtheory.formulas.schedules import parse_schedule
from fwtheory.formulas.shifting import CONSTANTS, Folded, Shifted, inner_formulas, place_of
from fwtheory.runtime.errors import InputError

_MOST_FORMULAS = 20
_NAME = re.compile(r"(?<![\w.])[A-Za-z_]\w*", re.ASCII)
_LATE = 10**6


class _Sequence(shifting.Symbol):
    """A typed name. Its class keeps it apart from a standard symbol of that name."""


class _Constant(sympy.Symbol):  # type: ignore[misc]
    """The same, for a name that no step changes."""


def sequence_lemma(
    recurrence: Any,
    conclusion: Any,
    *,
    assume: Any = (),
    sequences: Any = (),
    id: str = "conjecture",
    **fields: Any,
) -> Claim:
    """The claim that all non-negative sequences and constants which obey `recurrence` obey `conclusion`.

    Give everything as text, or everything in SymPy. Each of the first four may be one thing or a list.
    recurrence: what holds at every step. Text may end in "if t >= 2", and a `Line` may have a `when`.
    assume: conditions on the constants, and on the steps at which the conclusion is asserted.
    sequences: the names that change with t. By default, those inside `after`, `sum_before` and their like.
    fields: those of a Claim, such as `title`. In SymPy, `where` may define further symbols.
    """
    parts = [_listed(each) for each in (recurrence, assume, sequences)]
    if taken := fields.keys() & {"statement", "when", "assumes", "methods", "sets", "setting", "typed"}:
        raise InputError(f"{id}: {min(taken)}: a lemma on sequences takes none")
    if not parts[0]:
        raise InputError("recurrence: expected a relation such as after(a) <= a - c*a**2")
    if max(map(len, parts)) > _MOST_FORMULAS:
        raise InputError(f"a lemma takes at most {_MOST_FORMULAS} relations, conditions or sequences")
    if isinstance(conclusion, str):
        return _typed_lemma(conclusion, *parts, id=id, **fields)
    with located(str(id)):
        lines = [each if isinstance(each, Line) else Line(each) for each in parts[0]]
        lines = [line._replace(relation=each) for line in lines for each in conjuncts(line.relation)]
        formulas = _formulas(lines, conclusion, parts[1])
        where = read_definitions(fields.get("where", {}))
        setting = _recurrence(lines, formulas, where, parts[2] or _moving(formulas, where))
    return _claim(setting, conclusion, conjuncts(parts[1]), id=id, **fields)


def _listed(given: Any) -> list[Any]:
    is_list = isinstance(given, list | tuple) and not isinstance(given, Line)
    return list(given) if is_list else [given]


def _formulas(lines: Sequence[Line], conclusion: Any, conditions: Any) -> tuple[Any, ...]:
    formulas = conjuncts([[(line.relation, line.when) for line in lines], conclusion, conditions])
    for formula in formulas:
        if formula is sympy.true or formula is sympy.false:
            raise InputError("SymPy settled a relation from the signs of its symbols alone")
        if not isinstance(formula, sympy.Basic):
            raise InputError(f"{formula!r} is not a SymPy relation; give all as text, or all in SymPy")
        comparison(formula)
    return formulas


def _open_symbols(formulas: Sequence[Any], where: Mapping[str, Any]) -> set[Any]:
    """Those to which nothing gives a value."""
    symbols = {place_of(each).symbol for each in used(formulas, where)}
    plain = {each for each in symbols if not inner_formulas(each) and key_of(each) not in where}
    return {h if each == h_1 else each for each in plain} - {t, eta}


def _moving(formulas: Sequence[Any], where: Mapping[str, Any]) -> list[Any]:
    """The symbols that the formulas take to other steps."""
    symbols = used(formulas, where)
    moving = {each for each in _open_symbols(formulas, where) if _is_standard_sequence(each)}
    for shifted in (each for each in symbols if isinstance(each, Shifted)):
        if not isinstance(shifted.symbol, Folded):
            moving |= _open_symbols([shifted.symbol], where)
    in_terms = [_open_symbols([each.term], where) for each in symbols if isinstance(each, Folded)]
    moving.update(*(names for names in in_terms if len(names) == 1))
    if unclear := sorted(map(str, set().union(*in_terms) - moving)):
        raise InputError(f"sequences: it is unclear whether {unclear[0]} is one, so list all that are")
    return sorted(moving, key=str)


def _is_standard_sequence(symbol: Any) -> bool:
    return STANDARD.get(symbol.name) == symbol and key_of(symbol) in OF_STEP


def _recurrence(
    lines: Sequence[Line],
    formulas: Sequence[Any],
    where: Mapping[str, Any],
    sequences: Sequence[Any],
    texts: Sequence[str] = (),
) -> Recurrence:
    symbols = _open_symbols(formulas, where)
    if not sequences:
        raise InputError("it has no sequence; write after(a) for the term that follows a")
    for symbol in sequences:
        if not (isinstance(symbol, sympy.Symbol) and symbol in symbols | {eta}):
            raise InputError(f"sequences: {quoted(str(symbol))} is not a name that the lemma leaves open")
    for symbol in sorted(symbols, key=str):
        if symbol in VECTORS or symbol in LENGTHS:
            raise InputError(f"{symbol} belongs to a problem; make a symbol of your own with `quantity`")
        if sum(other.name == symbol.name for other in symbols) > 1:
            raise InputError(f"two quantities are called {symbol}")
    constants = sorted(symbols - set(sequences), key=str)
    meanings: dict[Any, Any] = {each: Term(each.name) for each in sequences}
    meanings |= {each: Given(each.name) for each in constants}
    if h_1 in used(formulas, where):
        meanings[h_1] = at(h, 1)
    defined = {**read_definitions(meanings), **where}
    if last_iterate([line.relation for line in lines], defined, _LATE) > _LATE + FURTHER_TERMS // 2:
        raise InputError(f"recurrence: it may look at most {FURTHER_TERMS // 2} steps ahead")
    of_lines = used(conjuncts([(line.relation, line.when) for line in lines]), defined)
    elsewhere = shifted_definitions(of_lines, defined, parse_schedule("2/(t+1)"))
    reached = used([*of_lines, *elsewhere.values()], defined)
    meanings |= {each: elsewhere[key_of(each)] for each in reached if key_of(each) in elsewhere}
    return Recurrence(tuple(lines), tuple(dict.fromkeys(sequences)), tuple(constants), meanings, tuple(texts))


def _claim(setting: Recurrence, conclusion: Any, conditions: Sequence[Any], **fields: Any) -> Claim:
    defined = read_definitions({**setting.where, **fields.get("where", {})})
    return Claim(
        statement=conclusion,
        assumes=[Assumption(text(each), each) for each in conditions if not varies(each, defined)],
        when=tuple(each for each in conditions if varies(each, defined)) or None,
        needs_problem=False,
        setting=setting,
        **fields,
    )


def _typed_lemma(
    conclusion: str, recurrence: list[Any], assume: list[Any], sequences: list[Any], **fields: Any
) -> Claim:
    if not all(isinstance(each, str) for each in (*recurrence, *assume, *sequences)):
        raise InputError("the conclusion is text, so the recurrence, conditions and sequences must be too")
    if unsaved := fields.keys() & {"where", "proof"}:
        raise InputError(f"{min(unsaved)}: it needs a lemma that is written in SymPy")
    words = {word for each in (conclusion, *recurrence, *assume) for word in _NAME.findall(each)}
    words = {word for word in words if word not in FUNCTIONS and not keyword.iskeyword(word)}

    def read(moving: Sequence[str]) -> tuple[list[Line], tuple[Any, ...], list[Any]]:
        names = _names(words, moving)
        lines = [line for number, each in enumerate(recurrence, 1) for line in _lines(each, number, names)]
        conditions = [parse_relations(each, f"assumption {n}", names) for n, each in enumerate(assume, 1)]
        return lines, parse_relations(conclusion, "conjecture", names), list(conjuncts(conditions))

    # Which names are sequences shows only once the formulas are read, as if all were.
    if not sequences:
        stems = {word.removesuffix("_next") for word in words if word != "eta"}
        sequences = [each.name for each in _moving(_formulas(*read(sorted(stems))), {})]
    _refuse_indices(words, sequences)
    lines, relations, conditions = read(sequences)
    symbols = [_sequence(name) for name in sequences]
    setting = _recurrence(lines, _formulas(lines, relations, conditions), {}, symbols, recurrence)
    fields = {"title": conclusion, **fields}
    return _claim(setting, relations, conditions, typed=Typed(conclusion, tuple(assume)), **fields)


def _lines(typed: str, number: int, names: Mapping[str, Any]) -> list[Line]:
    relations, *conditions = re.split(r"\bif\b", typed, maxsplit=1)
    when = [parse_relations(each, f"recurrence {number}, after if", names) for each in conditions]
    stated = parse_relations(relations, f"recurrence {number}", names)
    return [Line(relation, when=conjuncts(when) or None) for relation in stated]


def _names(words: set[str], moving: Sequence[str]) -> dict[str, Any]:
    names = {"t": t}
    for word in sorted(words - {"t"}):
        stem, _, ending = word.rpartition("_")
        if ending == "next" and stem in moving:
            names[word] = after(_sequence(stem))
        elif word in moving:
            names[word] = _sequence(word)
        elif ending == "1" and stem in moving:
            names[word] = at(_sequence(stem), 1)
        else:
            names[word] = eta if word == "eta" else _constant(word)
    return names


def _refuse_indices(words: set[str], sequences: Sequence[str]) -> None:
    """Each of these would be taken for a constant, and the lemma would silently be another."""
    if "k" in words and "t" not in words:
        raise InputError("the index is t, counted from 1, and k would be a constant; write t")
    for word in sorted(words - set(sequences)):
        stem, _, ending = word.rpartition("_")
        if stem in sequences and (ending in ("t", "k", "n", "prev") or (ending.isdigit() and ending != "1")):
            raise InputError(f"{word} would be a constant; write {stem}, before({stem}) or at({stem}, 1)")
        if ending == "next" and stem not in sequences:
            raise InputError(f"sequences: {word} needs {stem} to be among them")


def _sequence(name: str) -> Any:
    symbol = _Sequence(name, nonnegative=True)
    NOTATION[symbol] = Notation(name if "_" in name else f"{name}_t", "any sequence that is not negative")
    return symbol


def _constant(name: str) -> Any:
    symbol = _Constant(name, nonnegative=True)
    NOTATION[symbol] = Notation(name, "any constant that is not negative")
    CONSTANTS.add(symbol)
    return symbol
