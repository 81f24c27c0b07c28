"""A lemma is an inequality of the generic step. Its proof writes it as a sum of multiples of facts."""

from collections.abc import Mapping
from functools import reduce
from operator import add, mul
from typing import Any, NoReturn

from fwtheory.claims import symbols
from fwtheory.claims.quantities import NAMES, OwnVariable
from fwtheory.exact.arrays import ONE
from fwtheory.formulas.compiling import comparison
from fwtheory.formulas.notation import key_of, quantity, t
from fwtheory.formulas.shifting import place_of
from fwtheory.formulas.vectors import dot, norm
from fwtheory.proving.checker.generic.facts import GenericFacts
from fwtheory.proving.checker.generic.in_t import evaluated
from fwtheory.proving.checker.generic.step import NOW
from fwtheory.proving.checker.linear import LENGTHS
from fwtheory.proving.checker.recording import ORIGIN
from fwtheory.proving.checker.stretch import NoFact
from fwtheory.proving.checker.sums import Sum, combined
from fwtheory.proving.checker.symbolic import UNIT, Number, Point
from fwtheory.proving.checker.terms import OutsideModel

variance = quantity(
    "variance", "the variance of the points from which x_t is mixed", display="V_t", follows_t=True
)
model_gap = quantity(
    "model_gap",
    "f(x_t) less the least value on the set of the mean of f's tangents whose slope the method holds",
    display="G_t",
    follows_t=True,
)
# What a saved lemma or invariant may name.
VOCABULARY = {name: NAMES[name] for name in ("t", "beta", "h", "h_next", "h_1", "gap", "best_gap", *LENGTHS)}
VOCABULARY |= {"variance": variance, "model_gap": model_gap}
_SQUARES = {NAMES[name]: name for name in LENGTHS}


def slack_of(relation: Any, facts: GenericFacts) -> Sum:
    """The larger side less the smaller, for β = 1. Raises OutsideModel unless that is a linear form."""
    sides = comparison(relation)
    try:
        difference = _value(sides.larger, facts) - _value(sides.smaller, facts)
    except NoFact:
        raise OutsideModel("it names what a step of this method does not have") from None
    slack: Sum = difference.terms
    return slack


def flaw_of_lemma(relation: Any, multipliers: Mapping[str, Any], facts: GenericFacts) -> str | None:
    """Why they do not prove it at every step that `facts` stands for, or None where they do."""
    if any(multiplier < 0 for multiplier in multipliers.values()):
        return "a multiplier is negative"
    try:
        total = combined(*((multiplier, facts.fact(name)) for name, multiplier in multipliers.items()))
    except NoFact:
        return "it uses an inequality that is not known of this method"
    return None if total == slack_of(relation, facts) else "its inequalities do not add up to it"


def _value(formula: Any, facts: GenericFacts) -> Any:
    """As a symbolic Number or Point, which refuse whatever is not linear or does not scale with f."""
    if formula.free_symbols <= {t}:
        return Number(combined((evaluated(formula, facts.step.t), {UNIT: ONE})), 0, _refuse)
    if formula.is_Symbol:
        return _named(formula, facts)
    if formula.is_Pow and formula.exp == 2 and formula.base in _SQUARES:
        return Number(facts.form({_SQUARES[formula.base]: ONE}), 0, _refuse)
    if formula.is_Pow and formula.exp == 2 and isinstance(formula.base, norm):
        return _value(dot(*formula.base.args * 2), facts)
    if formula.is_Pow and formula.exp.is_Integer:
        return _value(formula.base, facts) ** int(formula.exp)
    if isinstance(formula, dot):
        return _value(formula.args[0], facts) @ _value(formula.args[1], facts)
    if not (formula.is_Add or formula.is_Mul):
        _refuse(f"has {formula}, which is not linear")
    return reduce(add if formula.is_Add else mul, (_value(part, facts) for part in formula.args))


def _named(symbol: Any, facts: GenericFacts) -> Any:
    run, plain, step = facts.step, *place_of(symbol)[:2]
    if isinstance(own := run.subject.claim.definitions.get(key_of(symbol)), OwnVariable):
        value = run.move.variables.get(own.name)
        if value is None or symbol in VOCABULARY.values():
            raise NoFact
        return type(value)(value.terms, value.degree, _refuse)
    if symbol == symbols.beta:
        return Number({UNIT: ONE}, 1, _refuse)
    if symbol == symbols.x_star:
        return Point({ORIGIN: ONE}, 0, _refuse)
    if symbol == symbols.v and run.move.vertex is not None:
        return Point(run.move.vertex.terms, run.move.vertex.degree, _refuse)
    if step not in (t, t + 1) or key_of(plain) in run.subject.claim.definitions:
        raise NoFact
    index = NOW + int(step - t)
    iterate = f"x{index}"
    if plain in (symbols.h, symbols.gap):
        return Number(facts.form({f"{plain.name}{index}": ONE}), 1, _refuse)
    if plain == variance:
        return Number(facts.variance(iterate), 0, _refuse)
    if plain == model_gap:
        return Number(facts.model_gap(iterate), 1, _refuse)
    if plain == symbols.x:
        return Point(run.places[iterate] | {ORIGIN: ONE}, 0, _refuse)
    if plain == symbols.grad:
        return Point(facts.gradient(iterate), 1, _refuse)
    raise NoFact


def _refuse(what: str) -> NoReturn:
    raise OutsideModel(f"a lemma {what}")
