"""The vectors and numbers on which a method runs when it is to be proved.

They record linear combinations. All else, such as a comparison or a coordinate, would tell the method
something of one problem, and so is refused.

Each is a power of β times a combination. Only like powers can be added, so a method that runs on them takes
the same steps when f is scaled, and β = 1 loses nothing.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NoReturn, Self, TypeAlias

import numpy as np
from flint import fmpq, fmpz

from fwtheory.exact.arrays import ONE, ZERO, rational
from fwtheory.proving.checker.sums import Sum, combined, dot

# Is told what the method did that symbols cannot follow, and raises.
Refuse: TypeAlias = Callable[[str], NoReturn]

# The key of a number's constant term.
UNIT = "1"
BRANCHES = "branches on its data"
_COORDINATES = "reads or sets coordinates"
_MISUSED_STEP = "uses its rule's step other than in x + step * direction"
_RATIONALS = (int, fmpq, fmpz, Fraction, np.integer)


def _refusing(what: str) -> Any:
    def refuse(self: "Symbolic", *arguments: object, **keywords: object) -> NoReturn:
        self.refuse(what)

    return refuse


class Symbolic:
    """β to the power `degree`, times the combination `terms`."""

    __slots__ = ("degree", "refuse", "terms")

    def __init__(self, terms: Sum, degree: int, refuse: Refuse) -> None:
        self.terms, self.degree, self.refuse = terms, degree, refuse

    def like(self, terms: Sum, degree: int) -> Self:
        return type(self)(terms, degree, self.refuse)

    def number(self, given: object) -> "Number":
        if isinstance(given, Number):
            return given.like(given.terms, given.degree)
        if isinstance(given, float | np.floating):
            self.refuse(f"computes with the float {given}, where a proof needs eta(t) or a Fraction")
        if isinstance(given, ChosenStep):
            self.refuse(_MISUSED_STEP)
        if isinstance(given, Point):
            self.refuse("multiplies or divides vectors coordinate by coordinate")
        if not isinstance(given, _RATIONALS):
            self.refuse(f"computes with a value of the type {type(given).__name__}")
        return Number(combined((rational(given), {UNIT: ONE})), 0, self.refuse)

    def _alike(self, other: object) -> Self:
        """`other` as something that can be added to this."""
        raise NotImplementedError

    def __add__(self, other: object) -> Self:
        added = self._alike(other)
        if self.terms and added.terms and self.degree != added.degree:
            self.refuse("adds terms that do not scale alike with f: a gradient goes with β times a point")
        degree = self.degree if self.terms else added.degree
        return self.like(combined((1, self.terms), (1, added.terms)), degree)

    def __radd__(self, other: object) -> Self:
        return self + other

    def __sub__(self, other: object) -> Self:
        return self + -self._alike(other)

    def __rsub__(self, other: object) -> Self:
        return -self + other

    def __neg__(self) -> Self:
        return self.like(combined((-1, self.terms)), self.degree)

    def __pos__(self) -> Self:
        return self.like(self.terms, self.degree)

    def __mul__(self, other: object) -> Any:
        if isinstance(other, ChosenStep):
            return other * self
        factor = self.number(other)
        return self.like(combined((factor.known(), self.terms)), self.degree + factor.degree)

    def __rmul__(self, other: object) -> Any:
        return self * other

    def __truediv__(self, other: object) -> Any:
        return self * self.number(other) ** -1

    def __getattr__(self, name: str) -> NoReturn:
        if name.startswith("__"):  # Python and NumPy ask which protocols a value has
            raise AttributeError(name)
        self.refuse(f"uses .{name}, which symbols do not have")

    def __array_ufunc__(self, function: Any, how: str, *inputs: Any, **keywords: Any) -> Any:
        """NumPy's own integers and floats multiply and add by this way."""
        is_plain = how == "__call__" and not keywords and len(inputs) == 2 and inputs[1] is self
        if not is_plain or function not in (np.multiply, np.add):
            self.refuse(f"calls numpy.{function.__name__}")
        return self * inputs[0] if function is np.multiply else self + inputs[0]

    def __array_function__(self, function: Any, types: Any, inputs: Any, keywords: Any) -> Any:
        if function not in NUMPY_FUNCTIONS or keywords:
            self.refuse(f"calls numpy.{function.__name__}")
        return NUMPY_FUNCTIONS[function](*inputs)

    __bool__ = __eq__ = __ne__ = __lt__ = __le__ = __gt__ = __ge__ = __hash__ = _refusing(BRANCHES)
    __len__ = __iter__ = __getitem__ = __setitem__ = __array__ = _refusing(_COORDINATES)
    __float__ = __int__ = __index__ = __round__ = _refusing("turns its data into a float or an integer")
    __abs__ = __floordiv__ = __mod__ = __rpow__ = _refusing("applies a function that is not linear")
    __repr__ = __format__ = _refusing("turns its data into text")


class Number(Symbolic):
    """A constant, β, a value of f or an inner product, or a sum of their multiples."""

    __slots__ = ()

    @property
    def is_known(self) -> bool:
        """Whether it is the same on every problem with β = 1."""
        return self.terms.keys() <= {UNIT}

    def known(self) -> fmpq:
        if not self.is_known:
            self.refuse("computes a factor from its data")
        return self.terms.get(UNIT, ZERO)

    def _alike(self, other: object) -> "Number":
        if isinstance(other, Point):
            self.refuse("adds a number to a vector")
        return self.number(other)

    def __mul__(self, other: object) -> Any:
        if isinstance(other, Point) or (isinstance(other, Number) and not other.is_known):
            return Symbolic.__mul__(other, self)
        return super().__mul__(other)

    def _sign_beside(self, other: object) -> int:
        """Constants may be compared, as in min(1, 2 * eta(t)). That is the same on every problem."""
        if isinstance(other, float):
            other = Fraction(other)
        given = self.number(other)
        if not (self.is_known and given.is_known):
            self.refuse(BRANCHES)
        if self.terms and given.terms and self.degree != given.degree:
            self.refuse(BRANCHES)  # on the size of β
        excess = self.known() - given.known()
        return (excess > 0) - (excess < 0)

    def __bool__(self) -> bool:
        return self._sign_beside(0) != 0

    def __eq__(self, other: object) -> bool:
        return self._sign_beside(other) == 0

    def __ne__(self, other: object) -> bool:
        return self._sign_beside(other) != 0

    def __lt__(self, other: object) -> bool:
        return self._sign_beside(other) < 0

    def __le__(self, other: object) -> bool:
        return self._sign_beside(other) <= 0

    def __gt__(self, other: object) -> bool:
        return self._sign_beside(other) > 0

    def __ge__(self, other: object) -> bool:
        return self._sign_beside(other) >= 0

    __hash__ = Symbolic.__hash__

    def __rtruediv__(self, other: object) -> Any:
        return self**-1 * other

    def __pow__(self, exponent: object) -> "Number":
        if not isinstance(exponent, int):
            self.refuse("takes a root")
        return self.like(combined((self.known() ** exponent, {UNIT: ONE})), self.degree * exponent)


class Point(Symbolic):
    """A vector: a point, a gradient, or a sum of their multiples. As an array does, `+=` changes it."""

    __slots__ = ()

    def _alike(self, other: object) -> "Point":
        if isinstance(other, Point):
            return other
        if self.number(other).terms:
            self.refuse("adds a number to a vector")
        return self.like({}, 0)  # as `sum` starts

    def __matmul__(self, other: object) -> Number:
        if not isinstance(other, Point):
            self.refuse(_COORDINATES)
        return Number(dot(self.terms, other.terms), self.degree + other.degree, self.refuse)

    def dot(self, other: object) -> Number:
        return self @ other

    def copy(self) -> "Point":
        return self.like(self.terms, self.degree)

    def _become(self, other: "Point") -> Self:
        self.terms, self.degree = other.terms, other.degree
        return self

    def __iadd__(self, other: object) -> Self:
        return self._become(self + other)

    def __isub__(self, other: object) -> Self:
        return self._become(self - other)

    def __imul__(self, other: object) -> Self:
        return self._become(self * other)

    def __itruediv__(self, other: object) -> Self:
        return self._become(self / other)

    __pow__ = __rtruediv__ = __rmatmul__ = _refusing(_COORDINATES)


class ChosenStep(Symbolic):
    """The step that a rule such as a line search chose along `direction`. Their product is `move`."""

    __slots__ = ("_direction", "_move")

    def __init__(self, direction: Point, move: Sum) -> None:
        super().__init__({}, 0, direction.refuse)
        self._direction, self._move = direction.copy(), move

    def __mul__(self, other: object) -> Any:
        if not (isinstance(other, Point) and other.degree == 0 and other.terms == self._direction.terms):
            self.refuse(_MISUSED_STEP)
        return other.like(self._move, 0)

    _alike = __neg__ = __pos__ = _refusing(_MISUSED_STEP)


NUMPY_FUNCTIONS: dict[Any, Callable[..., Any]] = {
    np.dot: lambda left, right: left @ right,
    np.inner: lambda left, right: left @ right,
    np.copy: lambda vector: vector.copy(),
    np.zeros_like: lambda vector: 0 * vector,
}
