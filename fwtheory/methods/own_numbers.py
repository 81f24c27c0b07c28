"""The numbers on which a user's method runs exactly.

FLINT's rationals refuse a `Fraction`, and a `Fraction` takes a float in silence. These take the one, and
refuse the other on the very line that brings it in.
"""

import numbers
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NoReturn

import numpy as np
from flint import fmpq, fmpz

from fwtheory.exact.arrays import fraction, rational


class FloatInExactRun(Exception):
    """The message names the float, or what would make one."""


def exact_value(number: Any) -> fmpq:
    if isinstance(number, Exact):
        return number.value
    if isinstance(number, fmpq | int | np.integer | fmpz):
        return rational(number)
    if isinstance(number, numbers.Rational):
        return fmpq(int(number.numerator), int(number.denominator))
    if isinstance(number, float | np.floating):
        raise FloatInExactRun(f"the float {float(number)!r}")
    raise TypeError(f"expected a number, not {type(number).__name__}")


def _arithmetic(operation: Callable[[fmpq, fmpq], fmpq]) -> Callable[["Exact", Any], Any]:
    def apply(self: "Exact", other: Any) -> Any:
        if isinstance(other, np.ndarray):
            return NotImplemented  # so NumPy comes back with each entry
        return Exact(operation(self.value, exact_value(other)))

    return apply


def _comparison(operation: Callable[[Any, Any], bool]) -> Callable[["Exact", Any], Any]:
    def apply(self: "Exact", other: Any) -> Any:
        if isinstance(other, float):  # a threshold such as 1e-9 is compared exactly, and goes no further
            return operation(fraction(self.value), other)
        if not isinstance(other, Exact | fmpq | numbers.Rational):
            return NotImplemented
        return operation(self.value, exact_value(other))

    return apply


def _power(base: fmpq, exponent: fmpq) -> fmpq:
    if exponent.q != 1:
        raise FloatInExactRun("a root")
    return base ** int(exponent.p)


class Exact:
    """A rational that never turns into a float."""

    __slots__ = ("value",)

    def __init__(self, value: fmpq) -> None:
        self.value = value

    __add__ = __radd__ = _arithmetic(operator.add)
    __mul__ = __rmul__ = _arithmetic(operator.mul)
    __sub__ = _arithmetic(operator.sub)
    __rsub__ = _arithmetic(lambda own, other: other - own)
    __truediv__ = _arithmetic(operator.truediv)
    __rtruediv__ = _arithmetic(lambda own, other: other / own)
    __pow__ = _arithmetic(_power)
    __rpow__ = _arithmetic(lambda own, other: _power(other, own))
    __eq__ = _comparison(operator.eq)
    __lt__ = _comparison(operator.lt)
    __le__ = _comparison(operator.le)
    __gt__ = _comparison(operator.gt)
    __ge__ = _comparison(operator.ge)

    def __neg__(self) -> "Exact":
        return Exact(-self.value)

    def __pos__(self) -> "Exact":
        return self

    def __abs__(self) -> "Exact":
        return Exact(abs(self.value))

    def __floor__(self) -> int:
        return int(self.value.floor())

    def __ceil__(self) -> int:
        return int(self.value.ceil())

    def __bool__(self) -> bool:
        return bool(self.value)

    def __hash__(self) -> int:
        return hash(Fraction(int(self.value.p), int(self.value.q)))

    def __repr__(self) -> str:
        return str(self.value)

    def __deepcopy__(self, memo: Any) -> "Exact":
        return self

    def conjugate(self) -> "Exact":
        return self

    def __float__(self) -> NoReturn:
        raise FloatInExactRun("a conversion to float")

    def sqrt(self) -> NoReturn:
        """NumPy calls this, as for a norm."""
        raise FloatInExactRun("a root")

    def exp(self) -> NoReturn:
        raise FloatInExactRun("an exponential or a logarithm")

    log = exp


def _entrywise(convert: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Of a number or an array, which comes back as a new one."""
    on_arrays = np.frompyfunc(convert, 1, 1)
    return lambda value: on_arrays(value) if isinstance(value, np.ndarray | list | tuple) else convert(value)


to_exact_user = _entrywise(lambda number: Exact(rational(number)))
from_exact_user = _entrywise(exact_value)


def copy_in_floats(value: Any) -> Any:
    """A `Fraction` in the method turns an array of floats into one of objects, which this undoes."""
    if isinstance(value, np.ndarray):
        return value.astype(float)
    if isinstance(value, (list, tuple)):
        return np.array(value, dtype=float)
    return float(value)
