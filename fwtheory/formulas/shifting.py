"""Symbols that follow a substitution for t, so that `bound.subs(t, t + 1)` leaves nothing at step t."""

from typing import Any

import sympy

from fwtheory.runtime.errors import InputError

t = sympy.Symbol("t", nonnegative=True)


class Symbol(sympy.Symbol):  # type: ignore[misc]
    """One whose value may change from step to step. SymPy sorts terms by the name of this class."""

    def _subs(self, old: Any, new: Any, **hints: Any) -> Any:
        # SymPy puts a Dummy for t in its own algebra. Under `hack2` it stands for a simultaneous value.
        if old == t and (hints.get("hack2") or not new.has(sympy.Dummy)):
            return at(self, new)
        return super()._subs(old, new, **hints)

    def _xreplace(self, rule: Any) -> tuple[Any, bool]:
        if self in rule or t not in rule:
            return super()._xreplace(rule)  # type: ignore[no-any-return]
        step = sympy.S.Zero + rule[t]
        return (self, False) if step.has(sympy.Dummy) else (at(self, step), True)

    def xreplace(self, rule: Any, hack2: bool = False) -> Any:
        return self._xreplace(rule)[0]

    def match(self, pattern: Any, old: bool = False) -> Any:
        """`replace` asks this of each symbol, and does not tell it what t becomes."""
        if pattern == t:
            raise InputError(f"replace(t, …) would leave {self} at step t; write subs(t, …)")
        return super().match(pattern, old)


class Shifted(Symbol):
    """The value of `symbol` at another `step`. A claim works it out from the symbol's formula, or refuses."""

    symbol: Any
    step: Any

    def __new__(cls, symbol: Any, step: Any) -> Any:
        shifted = sympy.Symbol.__xnew__(cls, f"at({symbol}, {step})", **symbol.assumptions0)
        shifted.symbol, shifted.step = symbol, step
        return shifted

    def __getnewargs_ex__(self) -> tuple[tuple[Any, Any], dict[str, Any]]:
        return (self.symbol, self.step), {}

    def _hashable_content(self) -> tuple[Any, ...]:
        return *super()._hashable_content(), self.symbol, self.step

    def _subs(self, old: Any, new: Any, **hints: Any) -> Any:
        if old == self:
            return new
        if old == self.symbol:
            return self._replaced_by(new)
        return at(self.symbol, self.step._subs(old, new, **hints))

    def _xreplace(self, rule: Any) -> tuple[Any, bool]:
        if self in rule:
            return rule[self], True
        if self.symbol in rule:
            return self._replaced_by(sympy.S.Zero + rule[self.symbol]), True
        step = sympy.S.Zero + self.step.xreplace(rule)
        return at(self.symbol, step), step != self.step

    def _replaced_by(self, new: Any) -> Any:
        if self.step == t + 1 and str(new) == f"{self.symbol}_next":
            return new
        if new.has(t, Symbol):
            raise InputError(
                f"it is unclear whether {new}, which is put for {self.symbol}, is meant at step t or at "
                f"{self.step}; substitute for {self.symbol} before t"
            )
        return new


def at(symbol: Any, step: Any) -> Any:
    return symbol if step == t else Shifted(symbol, step)
