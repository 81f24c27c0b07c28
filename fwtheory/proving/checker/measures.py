"""What a statement says in vectors, or in the method's own variables, as forms in the recorded run."""

from collections.abc import Mapping
from typing import Any, NoReturn

from flint import fmpq

from fwtheory.claims import symbols
from fwtheory.claims.quantities import OwnVariable
from fwtheory.exact.arrays import HALF, ONE, ZERO
from fwtheory.formulas.notation import VECTORS, key_of
from fwtheory.formulas.shifting import Shifted
from fwtheory.formulas.vectors import dot, linear_terms, norm
from fwtheory.proving.checker.recording import LEAST_VALUE, ORIGIN, Recording, gradient_at, is_gradient
from fwtheory.proving.checker.sums import Sum
from fwtheory.proving.checker.symbolic import UNIT, Number, Point, Symbolic
from fwtheory.proving.checker.terms import SIGNED, SQUARED, OutsideModel, Terms, branches

STANDARD_VECTORS = (symbols.x, symbols.x_next, symbols.x_star, symbols.v, symbols.grad, symbols.grad_star)


class Measures:
    """At step t. `known` and `unknown` gain what `read` meets, and `forms` holds each new quantity."""

    def __init__(
        self,
        recording: Recording,
        definitions: Mapping[str, Any],
        t: int,
        known: dict[str, fmpq],
        unknown: dict[Any, Terms],
    ) -> None:
        self._recording, self._definitions, self._t = recording, definitions, t
        self.known, self.unknown = known, unknown
        self.forms: dict[str, Sum] = {}

    def read(self, relation: Any) -> None:
        for symbol in relation.free_symbols - VECTORS:
            plain, t = self._place(symbol)
            if isinstance(self._definitions.get(key_of(plain)), OwnVariable):
                self._read_number(symbol)
            elif isinstance(symbol, Shifted) and plain in (symbols.h, symbols.gap):
                self._recording.step(max(t - 1, 1))  # symbols must be able to follow the method this far
                self.unknown[symbol] = {((f"{plain}{t}", ONE),): ONE}
        for product in relation.atoms(dot):
            left, right = map(self._vector, product.args)
            self.unknown[product] = self._terms(product, left @ right, SIGNED, ONE)
        for length in relation.atoms(norm):
            vector = self._vector(length.args[0])
            self.unknown[length] = self._terms(length, vector @ vector, SQUARED, HALF)

    def _place(self, symbol: Any) -> tuple[Any, int]:
        """A symbol of another step has been unfolded to a fixed one."""
        return (symbol.symbol, int(symbol.step)) if isinstance(symbol, Shifted) else (symbol, self._t)

    def _read_number(self, symbol: Any) -> None:
        value = self._own(symbol, Number)
        if not value.is_known:
            self.unknown[symbol] = self._terms(symbol, value, SIGNED, ONE)
        elif value.degree == 0 or not value.terms:
            self.known[key_of(symbol)] = value.known()
        else:
            self.unknown[symbol] = {_power_of_beta(symbol, fmpq(value.degree)): value.known()}

    def _own(self, symbol: Any, kind: type[Symbolic]) -> Any:
        plain, t = self._place(symbol)
        name = self._definitions[key_of(plain)].name
        value = self._recording.step(t).variables.get(name)
        if not isinstance(value, kind):
            wanted = "vector" if kind is Point else "number"
            raise OutsideModel(f"the method yields no {wanted} {name} with x_{t + 1}")
        return kind(value.terms, value.degree, _refuse)

    def _vector(self, expression: Any) -> Point:
        total = Point({}, 0, _refuse)
        for factor, symbol in linear_terms(expression):
            total += self._factor(factor) * self._named_vector(symbol)
        return total

    def _named_vector(self, named: Any) -> Point:
        run, (symbol, t) = self._recording, self._place(named)
        if key_of(symbol) in self._definitions:
            own: Point = self._own(named, Point)
            return own
        run.step(t)
        if symbol == symbols.grad_star:
            return Point(gradient_at(ORIGIN), 1, _refuse)
        if symbol == symbols.grad:
            return Point(gradient_at(run.probed_as(f"x{t}")), 1, _refuse)
        if symbol == symbols.v:
            if (vertex := run.step(t).vertex) is None:
                raise OutsideModel(f"the method has no single vertex v at t = {t}")
            return Point(vertex.terms, vertex.degree, _refuse)
        places = {symbols.x: run.places[f"x{t}"], symbols.x_next: run.places[f"x{t + 1}"], symbols.x_star: {}}
        return Point(places[symbol] | {ORIGIN: ONE}, 0, _refuse)

    def _factor(self, formula: Any) -> Number:
        """A rational times a whole power of β."""
        refusal = OutsideModel(f"the factor {formula} of a vector is not a rational times a power of β")
        if any(key_of(each) not in self.known for each in formula.free_symbols - {symbols.beta}):
            raise refusal
        found, *others = branches(formula, self.known, self.unknown)
        if others or len(found.top) > 1 or len(found.bottom) > 1:
            raise refusal
        if not found.top:
            return Number({}, 0, _refuse)
        [(above, top)], [(below, bottom)] = found.top.items(), found.bottom.items()
        degree = dict(above).get("beta", ZERO) - dict(below).get("beta", ZERO)
        if not (isinstance(top, fmpq) and isinstance(bottom, fmpq) and degree.q == 1):
            raise refusal
        return Number({UNIT: top / bottom}, int(degree.p), _refuse)

    def _terms(self, expression: Any, value: Number, kind: str, exponent: fmpq) -> Terms:
        """Of `value` to the power `exponent`. A form scales with the set as a squared length does."""
        for key in value.terms:
            if key in (UNIT, LEAST_VALUE):
                raise OutsideModel(f"{expression} changes when a constant is added to f, or has one in it")
            if isinstance(key, tuple) and ORIGIN in key:
                raise OutsideModel(f"{expression} depends on where the origin is")
            if isinstance(key, tuple) and all(map(is_gradient, key)):
                # Their parts across a flat set are free, and the model has none.
                raise OutsideModel(f"{expression} multiplies two gradients")
        if not value.terms:
            return {}
        name = f"{kind}{expression}"
        if self.forms.setdefault(name, value.terms) != value.terms:
            raise OutsideModel(f"two different quantities are written {expression}")
        return {(*_power_of_beta(expression, value.degree * exponent), (name, exponent)): ONE}


def _power_of_beta(expression: Any, degree: fmpq) -> tuple[tuple[str, fmpq], ...]:
    if degree < 0:
        raise OutsideModel(f"{expression} falls as β grows; multiply by β inside it")
    return (("beta", degree),) if degree else ()


def _refuse(what: str) -> NoReturn:
    raise OutsideModel(f"the statement {what}")
