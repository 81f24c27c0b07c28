"""Names the place at which a proof with a gap is weakest."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import sympy

from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.definitions import used, varies
from fwtheory.claims.reasoning.deriving import Reasoner, formulas_of, relevant_schedules
from fwtheory.claims.reasoning.gaps import Gap
from fwtheory.claims.reasoning.timeline import is_ruled_out
from fwtheory.claims.symbols import (
    D_K,
    D_L,
    alpha,
    beta,
    dist,
    dot,
    eta,
    gap,
    grad,
    h,
    h_next,
    norm,
    t,
    v,
    x,
    x_star,
)
from fwtheory.claims.typeset import text
from fwtheory.exact.arrays import to_float
from fwtheory.exact.real import enclose
from fwtheory.formulas.notation import key_of
from fwtheory.formulas.shifting import place_of
from fwtheory.runtime.errors import NotApplicable, Undecided

_DESCENDING_RULES = {"safeguarded", "line-search", "short"}


def missing_lines(reasoner: Reasoner, goal: Line) -> list[Line]:
    """Familiar facts with which the goal would follow, none of which can be left out."""
    claim, premises = reasoner.claim, reasoner.premises
    stated = {line.relation for line in premises}
    wanted = [line for line in _familiar_lines(claim) if line.relation not in stated]
    own = reasoner.own or relevant_schedules(claim, wanted, {})[0]

    def completed(lines: Sequence[Line]) -> Reasoner:
        return Reasoner(reasoner.solver, claim, own, [*premises, *lines], reasoner.effort)

    if not completed(wanted).follows_plainly(goal):
        return []
    for line in reversed(wanted.copy()):
        fewer = [other for other in wanted if other is not line]
        if completed(fewer).follows_plainly(goal):
            wanted = fewer
    return wanted if completed(wanted).consistency(goal) == "follows" else []


def _familiar_lines(claim: Claim) -> Iterator[Line]:
    """Only those that are true of the claim's methods. The first are the likeliest to be what was meant."""
    if not claim.methods or claim.beyond_convex_model:
        return
    symbols = used([*claim.relations, *formulas_of(claim.proof)], claim.definitions)
    rules = {rule for rules in claim.methods.values() for rule in rules}
    is_plain = claim.is_plain_run and "eta" not in claim.definitions
    descends = is_plain and rules <= _DESCENDING_RULES
    keeps_up = is_plain and all(rule in {*_DESCENDING_RULES, "open-loop"} or "/" in rule for rule in rules)
    yield Line(h <= gap, "f is convex")
    if x_star in symbols:
        yield Line(h <= dot(grad, x - x_star), "f is convex")
    if v in symbols:
        yield Line(norm(v - x) <= D_K, "v_t and x_t are in the set")
    if alpha in symbols and dist in symbols:
        yield Line(alpha * dist**2 <= 2 * h, "quadratic growth")
    if descends:
        yield Line(h_next <= h, "no step raises f")
    if descends and D_L in symbols:
        yield Line(dist <= D_L, "x_t is in the level set")
    if keeps_up and set(claim.methods) <= {"fw", "fc-fw"}:
        if v in symbols and claim.is_plain_run and set(claim.methods) == {"fw"}:
            yield Line(gap <= dot(grad, x - v), "v_t is the oracle's answer")
        yield Line(h_next <= h - eta * gap + beta * eta**2 * D_K**2 / 2, "f is β-smooth")


def weakest_place(found: Gap, numbered: Mapping[int, Line]) -> tuple[str, list[int]]:
    """In words, with the numbers of the lines that it names."""
    meanings = found.timeline.claim.definitions
    broken = _measured([found.goal.relation], meanings)
    speaking = {
        number: line for number, line in numbered.items() if broken & _measured([line.relation], meanings)
    }
    unmentioned = broken - _measured(formulas_of(list(numbered.values())), meanings)
    if unmentioned:
        return f"no line speaks of {', '.join(sorted(map(text, unmentioned)))}", []
    slacks = [
        (slack, -step, number)
        for number, line in speaking.items()
        for step in range(max(found.step - 1, 1), found.step + 1)
        if (slack := _slack(found, line, step)) is not None
    ]
    if not slacks:
        return f"no line that speaks of the statement's quantities applies at t = {found.step}", []
    _, _, number = min(slacks)
    told = f"line {number} comes nearest to ruling these numbers out, and is too weak at t = {found.step}"
    return told, [number]


def _measured(formulas: Sequence[Any], meanings: Mapping[str, Any]) -> set[Any]:
    """The quantities of a run that these speak of, at whatever step."""
    symbols = {place_of(symbol).symbol for symbol in used(formulas, meanings)} - {t, eta}
    plain = (symbol for symbol in symbols if not isinstance(meanings.get(key_of(symbol)), sympy.Basic))
    return {symbol for symbol in plain if varies(symbol, meanings)}


def _slack(found: Gap, line: Line, step: int) -> float | None:
    """As a share of the size of its sides."""
    if is_ruled_out(line, step):
        return None
    relation, conditions = found.timeline.placed(line, step)
    try:
        if not all(map(found.numbers.truth, conditions)):
            return None
        left, right = (to_float(enclose(found.numbers.evaluate(side))[0]) for side in relation.args)
    except (NotApplicable, Undecided):
        return None
    return abs(left - right) / (abs(left) + abs(right) or 1)
