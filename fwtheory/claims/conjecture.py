"""A typed conjecture, as a claim."""

from collections.abc import Sequence
from typing import Any

from fwtheory.claims.claim import Assumption, Claim
from fwtheory.claims.definitions import used, varies
from fwtheory.claims.own_variables import own_definitions, own_names
from fwtheory.claims.parts import Typed
from fwtheory.claims.quantities import NAMES, OwnVariable
from fwtheory.claims.recurrence import recurrence_of
from fwtheory.claims.symbols import eta
from fwtheory.claims.typeset import presentation, text
from fwtheory.formulas.notation import NOTATION, key_of
from fwtheory.formulas.parsing import parse_expression, parse_relations
from fwtheory.methods.registry import find_method, rule_for
from fwtheory.runtime.errors import InputError

MOST_CONDITIONS = 20
# The field often means something else by these.
FALSE_FRIENDS = {"mu": "strong convexity is sigma", "delta": "the pyramidal width is width"}


def conjecture_claim(
    statement: Any,
    assume: str | Sequence[str],
    method: str | None,
    rule: str | None = None,
    sets: str | Sequence[str] | None = None,
    functions: str | None = None,
    oracle_error: str | None = None,
) -> Claim:
    """`statement` is asserted at every t ≥ 1 at which it is defined and the conditions in `assume` hold."""
    if method is None:
        raise InputError("a conjecture needs the method that it is about")
    if find_method(method).traits.is_stochastic:
        raise InputError(f"a conjecture cannot be about {method}, whose runs are random")
    rule = rule_for(find_method(method), rule)
    conditions = (assume,) if isinstance(assume, str) else tuple(assume)
    if len(conditions) > MOST_CONDITIONS:
        raise InputError(f"assume: {len(conditions)} conditions, and the limit is {MOST_CONDITIONS}")
    own = own_names(find_method(method), (statement, *conditions))
    relations = parse_relations(statement, "conjecture", NAMES | own)
    assumed = [
        relation
        for number, condition in enumerate(conditions, start=1)
        for relation in parse_relations(condition, f"assumption {number}", NAMES | own)
    ]
    variables = own_definitions(own.values(), {}, [find_method(method)])
    where = {}
    if oracle_error is not None:
        formula = parse_expression(oracle_error, "oracle_error", NAMES, "beta*D_K**2/(t+2)")
        where[NAMES["oracle_error"]] = formula
    return Claim(
        id="conjecture",
        title=statement,
        note="α and β are any valid constants.",
        statement=relations,
        methods={method: (rule,) if rule else ()},
        sets=sets or (),
        functions="convex" if functions is None else functions,
        where=where,
        assumes=[
            Assumption(text(relation), relation) for relation in assumed if not varies(relation, variables)
        ],
        when=tuple(relation for relation in assumed if varies(relation, variables)) or None,
        typed=Typed(statement, conditions, oracle_error),
    )


def meaning(name: str) -> str:
    return NOTATION[NAMES[name]].meaning + (f" ({FALSE_FRIENDS[name]})" if name in FALSE_FRIENDS else "")


def echo(claim: Claim) -> str:
    """A conjecture as it was read, with the meaning of each of its names. Empty for any other claim."""
    if claim.typed is None:
        return ""
    if recurrence := recurrence_of(claim):
        shown = presentation(claim)
        lines = [*(f"where {each['text']}" for each in shown["definitions"]), *shown["hypotheses"]]
        if eta in claim.symbols | used(recurrence.formulas, {}):
            lines.append("eta is 2/(t+1)")
        return "\n  ".join([f"Lemma on sequences: {' and '.join(map(text, claim.relations))}", *lines])
    ((method, rules),) = claim.methods.items()
    conditions = [*map(text, (*claim.hypotheses, *claim.conditions)), *(f"a {name}" for name in claim.sets)]
    if claim.functions == "nonconvex":
        conditions.append("a β-smooth f, which need not be convex")
    if claim.has_inexact_oracle:
        conditions.append(f"an oracle that errs by at most {claim.typed.oracle_error}")
    meanings = {name: meaning(name) for name, symbol in NAMES.items() if symbol in claim.symbols}
    for symbol in sorted(claim.symbols - set(NAMES.values()), key=str):
        if isinstance(claim.definitions.get(key_of(symbol)), OwnVariable):
            meanings[symbol.name] = NOTATION[symbol].meaning
    return "\n".join(
        [
            f"Conjecture about {' with '.join([method, *rules])}: {' and '.join(map(text, claim.relations))}",
            *(f"  assuming {condition}" for condition in conditions),
            *(f"  {name:{max(map(len, meanings))}}  {told}" for name, told in meanings.items()),
        ]
    )
