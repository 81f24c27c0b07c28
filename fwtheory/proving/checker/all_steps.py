"""The certificate of a proof for every t. Each of its parts serves some rules, and names its checker."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

from fwtheory.claims.claim import Claim
from fwtheory.claims.results import Result, result_of
from fwtheory.claims.typeset import presentation
from fwtheory.claims.witness import claim_fields
from fwtheory.formats.json_file import check_keys
from fwtheory.formats.numbers import parse_list
from fwtheory.formats.text import quoted
from fwtheory.problem import FORMAT
from fwtheory.proving.checker import by_induction, by_lines
from fwtheory.proving.checker.coverage import Player, Rules, listed, players_of, players_text, saved_name
from fwtheory.proving.checker.established import Established, Rejected
from fwtheory.proving.checker.replaying import read_players
from fwtheory.proving.checker.scope import left_out, statement_text
from fwtheory.proving.checker.terms import OutsideModel
from fwtheory.runtime.errors import Cause, InputError, Reason, Undecided

# Takes the claim, the players, the saved proof and its place in the file. Raises Rejected.
Checker: TypeAlias = Callable[[Claim, Sequence[Player], Any, str], Established]
CHECKERS: dict[str, Checker] = {"induction": by_induction.check, "lines": by_lines.check}


class Part(NamedTuple):
    """`proof` is JSON, from which the checker named `by` has made `established`."""

    by: str
    proof: Any
    established: Established


def replay_all_steps(saved: Mapping[str, Any], where: str, claim: Claim) -> Result:
    """Only the statement, the rules and each part's `proof` are read. All else is made again."""
    rules, players = Rules(), read_players(saved.get("covers"), f"{where}: covers", claim)
    entries = parse_list(saved["all_steps"], f"{where}: all_steps")
    try:
        parts = [_checked(entry, f"{where}: all_steps[{i}]", claim) for i, entry in enumerate(entries)]
        if missing := [player for player in players if player not in _players_in(parts)]:
            raise Rejected(f"it lacks {players_text(missing)}")
    except (Rejected, OutsideModel, Undecided) as reason:
        rules.leave_open(Reason(Cause.UNCONFIRMED, f"the certificate is no proof: {reason}"), len(players))
        return result_of(rules, **presentation(claim))
    return result_of_parts(claim, parts, rules)


def _checked(entry: Any, where: str, claim: Claim) -> Part:
    check_keys(entry, where, ("by", "covers", "proof"))
    if not isinstance(by := entry["by"], str) or by not in CHECKERS:
        raise InputError(f"{where}.by: expected {listed(list(CHECKERS), 'or')}")
    players = read_players(entry["covers"], f"{where}.covers", claim)
    for method, rule in players:
        if not claim.allows(method, rule) or (rule is None and claim.methods[method]):
            raise Rejected(f"the statement is not about {quoted(method)} under {quoted(str(rule))}")
    return Part(by, entry["proof"], CHECKERS[by](claim, players, entry["proof"], f"{where}.proof"))


def result_of_parts(claim: Claim, parts: Sequence[Part], rules: Rules) -> Result:
    """`rules` has the entries of the players that no part serves."""
    players = _players_in(parts)
    rules.decide(True, len(players))
    if not parts:
        return result_of(rules, **presentation(claim))
    message = "proved for every t"
    if set(players_of(claim)) - set(players):
        message += f", but only for {players_text(players, ' and for ')}"
    certificate = _certificate(claim, parts)
    result = result_of(
        rules,
        **presentation(claim),
        checks=len(certificate["queries"]),
        message="; ".join(filter(None, (rules.explanation, message))),
        certificate=certificate,
        rests_on=certificate["rests_on"],
        account=[part.established.describe() for part in parts],
    )
    return replace(result, evidence="proof") if result.verdict == "holds" else result


def _players_in(parts: Sequence[Part]) -> list[Player]:
    return list(dict.fromkeys(player for part in parts for player in part.established.players))


def _certificate(claim: Claim, parts: Sequence[Part]) -> dict[str, Any]:
    rests_on = list(dict.fromkeys(cited for part in parts for cited in part.established.rests_on))
    return {
        "format": FORMAT,
        **claim_fields(claim),
        "kind": "certificate",
        "scope": _scope(claim, parts, rests_on),
        "covers": _covers(claim, _players_in(parts)),
        "rests_on": rests_on,
        "all_steps": [
            {"by": part.by, "covers": _covers(claim, part.established.players), "proof": part.proof}
            for part in parts
        ],
        "queries": [
            {"name": f"{players_text(part.established.players)}: {name}", "smtlib": script}
            for part in parts
            for name, script in part.established.queries.items()
        ],
    }


def _covers(claim: Claim, players: Sequence[Player]) -> dict[str, list[str | None]]:
    rules: dict[str, list[str | None]] = {}
    for method, rule in players:
        rules.setdefault(saved_name(claim, method), []).append(rule)
    return rules


def _scope(claim: Claim, parts: Sequence[Part], rests_on: Sequence[str]) -> str:
    players = _players_in(parts)
    sentences = [f"Proved for every t, for {players_text(players, ' and for ')}: {statement_text(claim)}."]
    sentences += dict.fromkeys(remark for part in parts for remark in part.established.remarks)
    if rests_on:
        sentences.append(f"It takes as given: {'; '.join(rests_on)}.")
    if others := list(left_out(claim, players)):
        sentences.append(f"Nothing is proved of {listed(others, 'or')}.")
    return " ".join(sentences)
