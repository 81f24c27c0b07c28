"""Whether a formula follows from others, for all real values of their symbols."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

import sympy

from fwtheory.smt.script import any_of, call, number
from fwtheory.smt.solver import RESOURCES, Answer, Solver
from fwtheory.smt.translation import Detail, Translation


@dataclass(frozen=True, eq=False, kw_only=True)
class Query:
    """Are there numbers at which `given` holds, no premise fails, and `goal` fails?

    Each formula is a SymPy relation, or And, Or, Not and Implies of relations. One that is undefined, as 1/0
    is, neither holds nor fails. That is how a run treats it: such a premise says nothing, and such a goal is
    excused. `definitions` give symbols a formula, and the symbols in `whole` are whole numbers.
    A formula that cannot be translated raises Undecided.
    """

    goal: Any
    premises: Sequence[Any] = ()
    given: Sequence[Any] = ()
    definitions: Mapping[Any, Any] = field(default_factory=dict)
    whole: Sequence[Any] = ()
    # To look for an example, vectors get so many coordinates. "unsat" then proves nothing.
    dimension: int | None = None
    # Without it each norm is a number of its own. Less follows, but far sooner.
    expands_norms: bool = True
    # Of these defined symbols, the solver is told only where they are defined.
    opaque: Collection[Any] = ()
    # Values for some variables, as `values` gives them.
    fixed: Mapping[Any, Any] = field(default_factory=dict)

    def with_given(self, conditions: Iterable[Any]) -> "Query":
        return replace(self, given=[*self.given, *conditions])

    @property
    def script(self) -> str:
        """As SMT-LIB. It is unsatisfiable only if the goal follows."""
        return self._translation.script.text()

    @property
    def consistency_script(self) -> str:
        """It is unsatisfiable only if the premises leave no case in which the goal is even defined."""
        translation = self._with_premises()
        translation.script.state(any_of(*translation.truth(self.goal)))
        translation.state_cauchy_schwarz()
        return translation.script.text()

    def values(self, answer: Answer) -> dict[Any, sympy.Rational]:
        """From an answer to `script`, by the keys of `Translation.variables`."""
        found = {key: answer.values.get(name, 0) for key, name in self._translation.variables.items()}
        return {key: sympy.Rational(value.numerator, value.denominator) for key, value in found.items()}

    @cached_property
    def _translation(self) -> Translation:
        translation = self._with_premises()
        translation.script.state(translation.truth(self.goal).fails)
        translation.state_cauchy_schwarz()
        for key, name in translation.variables.items():
            if key in self.fixed:
                translation.script.state(call("=", name, number(self.fixed[key])))
        return translation

    def _with_premises(self) -> Translation:
        detail = Detail(self.dimension, self.expands_norms, self.opaque)
        translation = Translation(self.definitions, self.whole, detail)
        for condition in self.given:
            translation.assume(condition)
        for premise in self.premises:
            if not translation.rules_out(premise):
                translation.script.state(call("not", translation.truth(premise).fails))
        return translation


class Finding(NamedTuple):
    """With "fails" come the solver's numbers. They meet only what it was told of exp, log, powers, floor and
    inner products, so they are no counterexample until they are checked.
    """

    status: Literal["follows", "fails", "contradictory", "unknown"]
    values: Mapping[Any, sympy.Rational] = {}


def entailment(solver: Solver, query: Query, resources: int = RESOURCES) -> Finding:
    """The goal "follows" only once the premises are seen not to contradict each other."""
    answer = solver.decide(query.script, resources)
    if answer.status == "sat":
        return Finding("fails", query.values(answer))
    if answer.status == "unknown":
        return Finding("unknown")
    consistency = solver.decide(query.consistency_script, resources)
    if consistency.status == "unknown":
        return Finding("unknown")
    return Finding("follows" if consistency.status == "sat" else "contradictory")
