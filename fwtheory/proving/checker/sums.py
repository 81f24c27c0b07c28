"""Linear combinations of named things, with rational factors."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, TypeAlias

from flint import fmpq

# A vector has factors by name. A form has them by the name of a number, or by a sorted pair of names.
Sum: TypeAlias = dict[Any, fmpq]


def combined(*parts: tuple[fmpq | int, Mapping[Any, fmpq]]) -> Sum:
    total: Sum = defaultdict(fmpq)
    for factor, part in parts:
        for key, entry in part.items():
            total[key] += factor * entry
    return {key: entry for key, entry in total.items() if entry}


def minus(left: Sum, right: Sum) -> Sum:
    return combined((1, left), (-1, right))


def dot(left: Sum, right: Sum) -> Sum:
    form: Sum = defaultdict(fmpq)
    for one, factor in left.items():
        for other, multiple in right.items():
            form[min(one, other), max(one, other)] += factor * multiple
    return {pair: entry for pair, entry in form.items() if entry}
