"""A typed conjecture, as a claim."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import sympy
from hypothesis import strategies as st

from fwtheory.claims.claim import Assumption, Claim, Sample
from fwtheory.claims.frames import Step
from fwtheory.claims.quantities import OF_STEP
from fwtheory.claims.results import Result
from fwtheory.claims.typeset import hypotheses, text
from fwtheory.conformance.examination import METHODS
from fwtheory.files.text import quoted
from fwtheory.formulas.compiling import comparison
from fwtheory.formulas.parsing import parse_relations
from fwtheory.methods.registry import find_method, rule_for
from fwtheory.strategies import cases
from fwtheory.support.errors import InputError

MOST_CONDITIONS = 20
# An exact line search triples the digits at each step, so only a short run can be decided.
_DIGIT_HUNGRY_RULES = ("line-search", "short")
_ASSERTED = sympy.Symbol("asserted")


@dataclass(frozen=True)
class Conjecture:
    """`statement` is asserted at every t ≥ 1 at which it is defined and `conditions` hold."""

    method: str
    rule: str | None
    statement: str
    conditions: tuple[str, ...]
    relations: tuple[Any, ...]
    of_problem: tuple[Any, ...]
    of_step: tuple[Any, ...]

    @staticmethod
    def parse(statement: Any, conditions: Sequence[str], method: str, rule: str | None) -> "Conjecture":
        if method not in METHODS:
            raise InputError(
                f"a conjecture cannot be about {quoted(method)}; the methods are {', '.join(METHODS)}"
            )
        rule = rule_for(find_method(method), rule)
        if len(conditions) > MOST_CONDITIONS:
            raise InputError(f"assume: {len(conditions)} conditions, and the limit is {MOST_CONDITIONS}")
        relations = parse_relations(statement, "conjecture")
        assumed = [
            relation
            for number, condition in enumerate(conditions, start=1)
            for relation in parse_relations(condition, f"assumption {number}")
        ]
        of_problem = tuple(relation for relation in assumed if not _varies(relation))
        of_step = tuple(filter(_varies, assumed))
        return Conjecture(method, rule, statement, tuple(conditions), relations, of_problem, of_step)

    @cached_property
    def claim(self) -> Claim:
        methods = {self.method: (self.rule,) if self.rule else ()}
        steps = st.integers(1, 6 if self.rule in _DIGIT_HUNGRY_RULES else 30)
        return Claim(
            id="conjecture",
            title=self.statement,
            note="α and β are any valid constants. Tightness is the ratio of the two sides.",
            statement=self.relations,
            methods=methods,
            assumes=[Assumption(text(relation), relation) for relation in self.of_problem],
            when=_ASSERTED > 0,
            where={_ASSERTED: self._asserted},
            tightness=_tightness(self.relations[0]),
            samples=[Sample(cases(methods, steps=steps))],
        )

    def _asserted(self, step: Step) -> Any:
        # A claim's `when` is one relation, and a conjecture may have several.
        return step.run.number(
            int(all(comparison(each, step.arithmetic).truth(step) for each in self.of_step))
        )

    def labelled(self, result: Result) -> Result:
        """With the conditions spelt out, and with the text in the witness."""
        of_step = [f"at each step with {text(relation)}" for relation in self.of_step]
        witness = result.witness and {
            **result.witness,
            **{"kind": "conjecture", "conjecture": self.statement, "assume": list(self.conditions)},
        }
        return replace(
            result,
            hypotheses=[*hypotheses(self.claim)[:-1], *of_step],
            witness=witness,
            message=self._spelt_out(result.message),
            skipped={self._spelt_out(reason): count for reason, count in result.skipped.items()},
        )

    def _spelt_out(self, reason: str) -> str:
        return reason.replace(str(self.claim.when), " and ".join(map(text, self.of_step)) or "the statement")


def _varies(relation: Any) -> bool:
    return any(symbol.name in OF_STEP or f"{symbol.name}_sq" in OF_STEP for symbol in relation.free_symbols)


def _tightness(relation: Any) -> Any:
    """The ratio of the sides, taken so that it is below 1 wherever the relation holds with room."""
    sides = comparison(relation)
    smaller, larger = sides.smaller, sides.larger
    if sides.is_equation or 0 in (smaller, larger):
        return None
    return sympy.Piecewise(
        (_quotient(smaller, larger), sympy.Gt(larger, 0, evaluate=False)),
        (_quotient(larger, smaller), True),
        evaluate=False,
    )


def _quotient(top: Any, bottom: Any) -> Any:
    return sympy.Mul(top, sympy.Pow(bottom, -1, evaluate=False), evaluate=False)
