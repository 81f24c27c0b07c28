"""Reads a saved certificate, and checks that it proves its statement at every step that it names."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fwtheory.claims.claim import Claim
from fwtheory.claims.results import Result, result_of
from fwtheory.claims.typeset import presentation
from fwtheory.exact.arrays import zeros
from fwtheory.formats.json_file import check_keys
from fwtheory.formats.numbers import parse_integer, parse_list, parse_matrix, parse_number
from fwtheory.formats.text import quoted
from fwtheory.proving.checker.certificate import Proof, flaw
from fwtheory.proving.checker.coverage import (
    Player,
    Rules,
    covered,
    players_of,
    players_text,
    saved_name,
    steps_text,
    subjects_of,
)
from fwtheory.proving.checker.established import Rejected
from fwtheory.proving.checker.goals import MOST_STEPS, MOST_VECTORS, Subject
from fwtheory.proving.checker.scope import scope
from fwtheory.proving.checker.terms import OutsideModel
from fwtheory.runtime.errors import Cause, InputError, Reason, Undecided

_KEYS = ("method", "rules", "step", "case", "first", "multipliers", "basis", "matrix")


def replay_certificate(saved: Mapping[str, Any], where: str, claim: Claim) -> Result:
    """One that fails says nothing of the statement, which is then undecided."""
    rules, players = Rules(), read_players(saved.get("covers"), f"{where}: covers", claim)
    try:
        subjects = _subjects(players, claim)
        steps, asserted = _check(saved, where, subjects)
    except (Rejected, OutsideModel, Undecided) as reason:
        rules.leave_open(Reason(Cause.UNCONFIRMED, f"the certificate is no proof: {reason}"), len(players))
        return proved_result(claim, rules, None, rules.explanation)
    rules.decide(True, len(asserted))
    rules.excuse("it asserts nothing at these steps", len(subjects) - len(asserted))
    # What the checker has not seen to be true is not passed on.
    checked = {key: value for key, value in saved.items() if key != "sharpest"}
    checked |= {"scope": scope(subjects, steps), "covers": covered(subjects)}
    message = f"proved at {steps_text(steps)} only"
    if set(players_of(claim)) - set(players):
        message += f", and only for {players_text(players, ' and for ')}"
    return proved_result(claim, rules, checked, message)


def proved_result(claim: Claim, rules: Rules, certificate: dict[str, Any] | None, message: str) -> Result:
    """Where some rule is open, `certificate` holds what was proved all the same."""
    checks = sum(len(entry["rules"]) for entry in certificate["proofs"]) if certificate else 0
    result = result_of(rules, **presentation(claim), checks=checks, message=message, certificate=certificate)
    return replace(result, evidence="proof") if result.verdict == "holds" else result


def read_players(covers: Any, where: str, claim: Claim) -> list[Player]:
    if not (isinstance(covers, dict) and covers):
        raise InputError(f"{where}: expected the rules of each method")
    methods = {saved_name(claim, method): method for method in claim.methods}
    listed = []
    for name, rules in covers.items():
        named = rules if rules == [None] else _names(rules, f"{where}.{name}")  # some methods have no rule
        listed += [Player(methods.get(name) or name, rule) for rule in named]
    return list(dict.fromkeys(listed))


def _subjects(players: list[Player], claim: Claim) -> list[Subject]:
    subjects = {}
    for method, rule in players:
        if not claim.allows(method, rule):
            raise Rejected(f"the statement is not about {quoted(method)} under {quoted(str(rule))}")
        [subject] = subjects_of(claim, method, rule)
        subjects[method, subject.rule] = subject  # one formula may be spaced in two ways
    return list(subjects.values())


def _check(saved: Mapping[str, Any], where: str, subjects: list[Subject]) -> tuple[list[int], set[Subject]]:
    """The steps, and the subjects, at which there was something to prove."""
    last = parse_integer(saved.get("up_to"), f"{where}: up_to", 1, MOST_STEPS)
    wanted = {
        (saved_name(subject.claim, subject.method), subject.rule, t, case): (subject, goal)
        for t in range(1, last + 1)
        for subject in subjects
        for case, goal in enumerate(subject.goals(t), start=1)
    }
    steps, asserted = sorted({t for _, _, t, _ in wanted}), {subject for subject, _ in wanted.values()}
    if not steps or saved.get("steps") != steps:
        raise Rejected(f"its steps are not those up to {last} at which the statement is asserted")
    for index, entry in enumerate(parse_list(saved.get("proofs"), f"{where}: proofs")):
        check_keys(entry, place := f"{where}: proofs[{index}]", _KEYS)
        t, case = (parse_integer(entry[key], f"{place}.{key}", 1, 10**6) for key in ("step", "case"))
        proof = read_proof(entry, place)
        for rule in _names(entry["rules"], f"{place}.rules"):
            if (found := wanted.pop((str(entry["method"]), rule, t, case), None)) is None:
                raise Rejected(f"proofs[{index}] is of nothing that the statement asks for")
            if (reason := flaw(*found, proof)) is not None:
                raise Rejected(f"at t = {t}, {reason}")
    for method, rule, t, _ in wanted:
        raise Rejected(f"it lacks t = {t} for {method} under {rule}")
    return steps, asserted


def read_proof(entry: Mapping[str, Any], where: str) -> Proof:
    if not isinstance(given := entry["multipliers"], dict):
        raise InputError(f"{where}.multipliers: expected a number for each inequality")
    multipliers = {
        name: parse_number(value, f"{where}.multipliers: {quoted(name)}") for name, value in given.items()
    }
    is_empty = entry["basis"] == entry["matrix"] == []
    basis = [] if is_empty else _names(entry["basis"], f"{where}.basis")
    matrix = zeros((0, 0)) if is_empty else parse_matrix(entry["matrix"], f"{where}.matrix")
    if matrix.shape != (len(basis), len(basis)) or len(basis) > MOST_VECTORS:
        raise InputError(
            f"{where}.matrix: expected a row and a column for each of at most {MOST_VECTORS} vectors"
        )
    return Proof(parse_integer(entry["first"], f"{where}.first", 1, MOST_STEPS), multipliers, basis, matrix)


def _names(value: Any, where: str) -> list[str]:
    if not (isinstance(value, list) and value and all(isinstance(name, str) for name in value)):
        raise InputError(f"{where}: expected a list of names")
    return value
