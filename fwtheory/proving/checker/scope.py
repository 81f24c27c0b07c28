"""All that a certificate proves, and what it does not, in words."""

from collections.abc import Iterator, Sequence

import sympy

from fwtheory.claims.claim import Claim
from fwtheory.claims.definitions import used
from fwtheory.claims.symbols import eta
from fwtheory.claims.typeset import text
from fwtheory.formulas.notation import key_of
from fwtheory.methods.registry import find_method, plain_name
from fwtheory.proving.checker.coverage import Player, listed, players_of, players_text, steps_text
from fwtheory.proving.checker.goals import Subject


def scope(subjects: Sequence[Subject], steps: Sequence[int]) -> str:
    claim = subjects[0].claim
    proved = [Player(subject.method, subject.rule) for subject in subjects]
    opening = (
        f"Proved at {steps_text(steps)} for {players_text(proved, ' and for ')}, on every compact convex set,"
        " for every β > 0 and every f that is convex and β-smooth on the set's affine hull:"
        f" {statement_text(claim)}."
    )
    sentences = [opening, *_step_sizes(subjects, steps[-1]), _start(proved), "It is not proved for β = 0."]
    unproved = listed(["later steps", *left_out(claim, proved)], "or")
    return " ".join([*sentences, f"Nothing is proved of {unproved}."])


def statement_text(claim: Claim) -> str:
    """With its definitions and its assumptions. A conjecture is given as it was typed."""
    if claim.typed:
        stated, assumed = claim.typed.statement, list(claim.typed.conditions)
    else:
        stated = " and ".join(map(text, claim.relations))
        assumed = [*map(text, (*claim.hypotheses, *claim.conditions))]
        assumed += [
            words for words, test in claim.assumes if callable(test) and not isinstance(test, sympy.Basic)
        ]
    defined = []
    symbols = used([*claim.relations, *claim.hypotheses, *claim.conditions], claim.definitions)
    for symbol in sorted(symbols, key=str):
        if symbol != eta and isinstance(formula := claim.definitions.get(key_of(symbol)), sympy.Basic):
            defined.append(f"{symbol} = {text(formula)}")
    if defined:
        stated += f", where {listed(defined)}"
    if assumed:
        stated += f", assuming {' and '.join(assumed)}"
    return " ".join(stated.split())


def _step_sizes(subjects: Sequence[Subject], last: int) -> Iterator[str]:
    """A rule that is a formula says them itself, and a line search of fw takes none."""
    claim = subjects[0].claim
    for subject in subjects:
        if subject.schedule is not None:
            continue
        if "eta" in claim.definitions:
            yield f"The step sizes are η = {', '.join(str(subject.eta(t)) for t in range(1, last + 1))}."
            return
        if _needs_schedule(subject) or eta in claim.symbols:
            has_formula = any(other.schedule is not None for other in subjects)
            yield f"The schedule is η = 2/(t+1){', unless the rule is a formula' if has_formula else ''}."
            return


def _needs_schedule(subject: Subject) -> bool:
    method = find_method(subject.method)
    if subject.rule in ("open-loop", "safeguarded") or method.is_own:
        return method.takes_schedules
    return any(call.weight is not None for call in subject.recording.step(1).calls)


def _start(proved: Sequence[Player]) -> str:
    methods = list(dict.fromkeys(player.method for player in proved))
    at_vertex = [method for method in methods if find_method(method).needs_vertex_start]
    if not at_vertex:
        return "The start may be any point of the set."
    return f"The start of {listed(at_vertex)} must be a vertex (an extreme point) of the set."


def left_out(claim: Claim, proved: Sequence[Player]) -> Iterator[str]:
    if claim.any_schedule or ("eta" in claim.definitions and not claim.fixes_step_sizes):
        yield "other step sizes"
    others = [player for player in players_of(claim) if player not in proved]
    for method in dict.fromkeys(player.method for player in others):
        if any(player.method == method for player in proved):
            yield players_text([player for player in others if player.method == method])
        else:
            yield plain_name(method)
