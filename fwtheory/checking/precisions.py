"""The precision that a run is read with: what the user declared, and what they may have left unsaid."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fwtheory.checking.request import Request
from fwtheory.exact.arrays import Matrix, floats
from fwtheory.formats.rounding import decimal_radii
from fwtheory.traces.sizes import norm
from fwtheory.traces.trace import Trace

_DTYPES = {"single": "float32", "double": "float64"}
# Data with fewer digits was typed, and is meant as it stands.
_FEWEST_DATA_DIGITS = 4
_SINGLE = "the code computed in single precision", "--precision single"


class Precision(NamedTuple):
    """Without a `dtype`, the digits of the trace suggest one. `cause` explains one that was not declared."""

    dtype: str | None
    data_error: float
    cause: str = ""

    def applied_to(self, trace: Trace) -> Trace:
        return trace.reread(dtype=self.dtype or trace.dtype, data_error=self.data_error)


def declared_precision(request: Request) -> Precision:
    digits = request.data_digits
    return Precision(_DTYPES.get(request.precision or ""), _error_of(digits) if digits else 0.0)


def undeclared_precisions(request: Request, trace: Trace) -> Iterator[Precision]:
    """Coarser ones, which neither the trace nor an option rules out."""
    declared = declared_precision(request)
    may_be_single = request.precision is None and trace.dtype != "float32"
    if request.data_digits is None and (digits := _data_digits(request)):
        rounded = "the problem's data was rounded when it was saved", f"--data-digits {digits}"
        yield Precision(declared.dtype, _error_of(digits), _likely(*rounded))
        if may_be_single:
            cause = _likely(f"{rounded[0]}, and {_SINGLE[0]}", f"{rounded[1]} {_SINGLE[1]}")
            yield Precision("float32", _error_of(digits), cause)
    elif may_be_single:
        yield Precision("float32", declared.data_error, _likely(*_SINGLE))


def _likely(cause: str, option: str) -> str:
    return f"it fails by no more than rounding if {cause}. If so, declare it with {option}"


def _error_of(digits: int) -> float:
    """Twice the relative error of a typical number, since a Hessian AᵀA has that of A twice."""
    return 4 * 10.0**-digits


def _data_digits(request: Request) -> int | None:
    """Those of the coarsest table that looks rounded."""
    errors = [
        norm(radii.ravel()) / norm(table.ravel())
        for table in _tables(request)
        if (radii := decimal_radii(table, _FEWEST_DATA_DIGITS)) is not None
    ]
    return round(-np.log10(max(errors) / 2)) if errors else None


def _tables(request: Request) -> Iterator[Matrix]:
    f, feasible_set = request.problem.objective, request.problem.feasible_set
    if feasible_set.is_listed:
        yield floats(request.problem.polytope.vertices)
    yield from f.tables()
