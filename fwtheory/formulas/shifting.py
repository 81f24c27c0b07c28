"""Symbols for what other steps have: `after`, `before`, `at`, and the least, greatest or sum so far.

Each is a plain symbol to SymPy, so that nothing is simplified across steps.
"""

from typing import Any, NamedTuple

import sympy
from sympy.functions.elementary.piecewise import ExprCondPair

from fwtheory.runtime.errors import InputError

t = sympy.Symbol("t", nonnegative=True)

# Sets of symbols and not of names, so that a user's own `width` or `x` stays a plain number.
LENGTHS: set[Any] = set()
VECTORS: set[Any] = set()
# Those of the problem, which no step changes.
CONSTANTS: set[Any] = set()
# The symbols that have a name of their own at step t + 1, as h has h_next.
NEXT: dict[Any, Any] = {}


class Symbol(sympy.Symbol):  # type: ignore[misc]
    """One whose value may change from step to step. SymPy sorts terms by the name of this class."""

    def _subs(self, old: Any, new: Any, **hints: Any) -> Any:
        # SymPy puts a Dummy for t in its own algebra. Under `hack2` it stands for a simultaneous value.
        if old == t and (hints.get("hack2") or not new.has(sympy.Dummy)):
            return _substituted(self, new)
        return super()._subs(old, new, **hints)

    def _xreplace(self, rule: Any) -> tuple[Any, bool]:
        if self in rule or t not in rule:
            return super()._xreplace(rule)  # type: ignore[no-any-return]
        step = sympy.S.Zero + rule[t]
        return (self, False) if step.has(sympy.Dummy) else (_substituted(self, step), True)

    def xreplace(self, rule: Any, hack2: bool = False) -> Any:
        return self._xreplace(rule)[0]

    def match(self, pattern: Any, old: bool = False) -> Any:
        """`replace` asks this of each symbol, and does not tell it what t becomes."""
        if pattern == t:
            raise InputError(f"replace(t, …) would leave {self} at step t; write subs(t, …)")
        return super().match(pattern, old)


class Shifted(Symbol):
    """The value of `symbol` at another `step`, which is a formula in t. It exists from t = `first` on."""

    symbol: Any
    step: Any
    first: int

    def __new__(cls, symbol: Any, step: Any, first: int = 1) -> Any:
        shifted = sympy.Symbol.__xnew__(cls, _spelled(symbol, step, first), **symbol.assumptions0)
        shifted.symbol, shifted.step, shifted.first = symbol, step, first
        for kind in (LENGTHS, VECTORS):
            if symbol in kind:
                kind.add(shifted)
        return shifted

    def __getnewargs_ex__(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        return (self.symbol, self.step, self.first), {}

    def _hashable_content(self) -> tuple[Any, ...]:
        return *super()._hashable_content(), self.symbol, self.step

    def _subs(self, old: Any, new: Any, **hints: Any) -> Any:
        if old == self:
            return new
        if old == self.symbol and old != t:
            return self._replaced_by(new)
        step = self.step._subs(old, new, **hints)
        return self if step == self.step else placed(self.symbol, step)

    def _xreplace(self, rule: Any) -> tuple[Any, bool]:
        if self in rule:
            return rule[self], True
        if self.symbol in rule and self.symbol != t:
            return self._replaced_by(sympy.S.Zero + rule[self.symbol]), True
        step = sympy.S.Zero + self.step.xreplace(rule)
        return (self, False) if step == self.step else (placed(self.symbol, step), True)

    def _replaced_by(self, new: Any) -> Any:
        if self.step == t + 1 and new == NEXT.get(self.symbol):
            return new
        if new.has(t, Symbol):
            raise InputError(
                f"it is unclear whether {new}, which is put for {self.symbol}, is meant at step t or at "
                f"{self.step}; substitute for {self.symbol} before t"
            )
        return new


class Folded(Symbol):
    """`kind` is min_so_far or max_so_far of `term` over the steps 1 to t, or sum_before over 1 to t − 1."""

    kind_of_fold: str
    term: Any

    def __new__(cls, kind: str, term: Any, is_vector: bool = False) -> Any:
        known = {"nonnegative": True} if term.is_nonnegative else {"real": True}
        name = f"{kind}({sympy.sstr(term)})"
        folded = sympy.Symbol.__xnew__(cls, name, **({"complex": True} if is_vector else known))
        folded.kind_of_fold, folded.term = kind, term
        if is_vector:
            VECTORS.add(folded)
        return folded

    def __getnewargs_ex__(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        return (self.kind_of_fold, self.term, self in VECTORS), {}

    def _hashable_content(self) -> tuple[Any, ...]:
        return *super()._hashable_content(), self.term


class Place(NamedTuple):
    """A symbol as the value of `symbol` at `step`, from t = `first` on."""

    symbol: Any
    step: Any
    first: int


def place_of(symbol: Any) -> Place:
    """h is (h, t, 1), h_next is (h, t + 1, 1), and before(h) is (h, t − 1, 2)."""
    if isinstance(symbol, Shifted):
        return Place(symbol.symbol, symbol.step, symbol.first)
    for plain, following in NEXT.items():
        if symbol == following:
            return Place(plain, t + 1, 1)
    return Place(symbol, t, 1)


def placed(symbol: Any, step: Any, first: int = 1) -> Any:
    """The one symbol that stands for this place."""
    if (offset := step - t).is_Integer:
        first = max(first, 1 - int(offset))
    if first == 1 and (step == t or symbol == t):
        return step if symbol == t else symbol
    if first == 1 and step == t + 1 and symbol in NEXT:
        return NEXT[symbol]
    return Shifted(symbol, step, first)


def first_step(*expressions: Any) -> int:
    """The least t at which all of their symbols exist."""
    return max((each.first for part in expressions for each in part.atoms(Shifted)), default=1)


def inner_formulas(symbol: Any) -> tuple[Any, ...]:
    """What a symbol of this file is made of, which SymPy's `free_symbols` does not see."""
    if isinstance(symbol, Shifted):
        return symbol.symbol, symbol.step
    return (symbol.term,) if isinstance(symbol, Folded) else ()


def _substituted(symbol: Any, new: Any) -> Any:
    plain, step, _ = place_of(symbol)
    if new.has(sympy.Dummy):  # a simultaneous substitution may yet replace the symbol itself
        return Shifted(symbol, new)
    return placed(plain, step.xreplace({t: new}))


def _spelled(symbol: Any, step: Any, first: int) -> str:
    """As a conjecture would have it."""
    offset, backs = step - t, first - 1
    if offset.is_Integer:
        aheads = int(offset) + backs
        inner = f"{'after(' * aheads}{symbol}{')' * aheads}"
    else:
        inner = f"at({symbol}, {step})"
    return f"{'before(' * backs}{inner}{')' * backs}"


def moved(expression: Any, step: Any, *, evaluate: bool = True) -> Any:
    """Everything in it at `step`, which is t + k or a number. It exists only where that step does."""
    offset = step - t

    def move(symbol: Any) -> Any:
        plain, own_step, first = place_of(symbol)
        if offset.is_Integer:
            first = max(first - int(offset), 1)
        elif step.is_Integer and step < first:
            raise InputError(f"{symbol} does not exist at step {step}")
        else:
            first = 1
        return placed(plain, own_step.xreplace({t: step}), first)

    changes = {symbol: move(symbol) for symbol in expression.free_symbols - CONSTANTS}
    if t in changes and len(changes) > 1:  # another symbol tells where the step exists
        changes[t] = step
    return _rebuilt(expression, changes, evaluate)


def _rebuilt(expression: Any, changes: dict[Any, Any], evaluate: bool) -> Any:
    if expression in changes:
        return changes[expression]
    if expression.free_symbols.isdisjoint(changes):
        return expression
    parts = [_rebuilt(part, changes, evaluate) for part in expression.args]
    if expression.is_Relational:  # or SymPy might settle it from the signs alone
        return expression.func(*parts, evaluate=False)
    if isinstance(expression, ExprCondPair):  # a branch of a Piecewise, which takes no `evaluate`
        return ExprCondPair(*parts)
    if evaluate or (expression.is_Add and all(part == t or part.is_Rational for part in expression.args)):
        return expression.func(*parts)
    return expression.func(*parts, evaluate=False)
