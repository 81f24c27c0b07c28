"""A claim: one statement, from which its check, its typeset form and its proof steps all come."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import sympy

from fwtheory.claims.results import Evidence, Verdict
from fwtheory.claims.symbols import SQUARED, t
from fwtheory.formulas.compiling import comparison, compiled
from fwtheory.support.errors import InputError
from fwtheory.support.exhibits import Section

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

    from fwtheory.claims.case import Case
    from fwtheory.claims.frames import Frame, Run
    from fwtheory.methods.base import Iterate


class Assumption(NamedTuple):
    """A hypothesis of a claim. `test` is a relation among the constants, or a function of the run."""

    text: str
    test: Any


class Free(NamedTuple):
    """A parameter that may be any number in [least, most]. A case gives it under `inputs`."""

    default: Any
    least: Any
    most: Any


class Sample(NamedTuple):
    """A strategy for cases, and the share of the requested examples to draw from it.

    A costly one is left out of runs with fewer than `least_examples`.
    """

    cases: SearchStrategy[Case]
    share: float = 1.0
    least_examples: int = 0


@dataclass(frozen=True, eq=False, kw_only=True)
class Claim:
    """A statement about a method's iterates, in the symbols of `fwtheory.symbols`.

    statement: a SymPy relation, or a tuple of them. The first is the one plotted.
    methods: each method that it is about, with the rules allowed. The first of each is the default.
    when: a relation that picks the steps at which it is asserted.
    where: defines further symbols, each by an expression, a `Free` or a function of the step.
        Defining `eta` or `rho` sets what the method runs with.
    tightness: an expression that is 1 where the claim cannot be improved. By default it is
        actual/bound from t = 2 on. None, where there is no such measure.
    horizon: how many steps make a run telling. milestones: relations that some run must end in.
    samples, known_cases: what `verify` runs. Without either, it draws general problems.
    play: replaces the plain run of the method. observe: replaces the run's steps by other frames.
    allows_search: whether a case may replace the ρ of `where` by the search over 1, ½, ¼, …
    float_constants: replaces the exact constants of a case, which then runs in floats.
    exhibit: a figure or table to go with the claim in the report of `verify`.
    """

    id: str
    statement: Any
    title: str = ""
    source: str = ""
    note: str = ""
    methods: Mapping[str, Sequence[str]] = field(default_factory=dict)
    assumes: Sequence[Assumption] = ()
    when: Any = None
    where: Mapping[Any, Any] = field(default_factory=dict)
    tightness: Any = "ratio"
    expected: Verdict = "holds"
    evidence: Evidence = "exact"
    evidence_note: str = ""
    horizon: Any = None
    milestones: Mapping[str, Any] = field(default_factory=dict)
    axes: Literal["log-log", "semi-log", "linear"] = "log-log"
    samples: Sequence[Sample] = ()
    known_cases: Callable[[], Iterable[Case]] | None = None
    needs_problem: bool = True
    play: Callable[[Run], Iterator[Iterate]] | None = None
    observe: Callable[[Run], Iterable[Frame]] | None = None
    allows_search: bool = False
    float_constants: Callable[[Case], Any] | None = None
    exhibit: Callable[[], Section] | None = None

    def __post_init__(self) -> None:
        if not re.fullmatch(r"[\w.-]+(/[\w.-]+)?", self.id):
            raise InputError(f"the claim id {self.id!r} is not of the form name or prefix/name")
        if not self.relations:
            raise InputError(f"{self.id} states nothing")
        if any(relation is sympy.true or relation is sympy.false for relation in self.relations):
            raise InputError(f"{self.id}: SymPy settled the statement from the signs of its symbols alone")
        if lengths := SQUARED & set(self.definitions):
            raise InputError(f"{self.id}: {min(lengths)} cannot be redefined; use a new quantity")
        for relation in (*self.relations, *([] if self.when is None else [self.when])):
            if not isinstance(relation, sympy.Basic):
                raise InputError(
                    f"{self.id}: {relation!r} is not a SymPy relation; for an equation use sympy.Eq"
                )
            comparison(relation)
        for definition in self.definitions.values():
            if isinstance(definition, sympy.Basic):
                compiled(definition)

    @property
    def relations(self) -> tuple[Any, ...]:
        return self.statement if isinstance(self.statement, tuple) else (self.statement,)

    @cached_property
    def definitions(self) -> dict[str, Any]:
        """`where`, by name."""
        return {
            symbol.name: sympy.Integer(value) if isinstance(value, int) else value
            for symbol, value in self.where.items()
        }

    @cached_property
    def tightness_formula(self) -> Any:
        if self.tightness != "ratio":
            return self.tightness
        first = comparison(self.relations[0])
        if first.is_equation or first.larger == 0:
            return None
        ratio = first.smaller / first.larger
        return (
            sympy.Piecewise((ratio, t >= 2), (0, True)) if self.methods and t in ratio.free_symbols else ratio
        )

    @cached_property
    def symbols(self) -> frozenset[Any]:
        """All the symbols that the statement, its definitions and its hypotheses use."""
        parts = (
            *self.relations,
            self.when,
            *self.where,
            *self.definitions.values(),
            *(a.test for a in self.assumes),
        )
        return frozenset().union(*(part.free_symbols for part in parts if isinstance(part, sympy.Basic)))
