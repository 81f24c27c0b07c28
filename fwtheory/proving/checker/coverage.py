"""Which methods and rules of a claim the model covers, and the count of those that were decided."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from fwtheory.claims.claim import Claim
from fwtheory.methods.registry import find_method, plain_name, rule_for
from fwtheory.proving.checker.goals import Subject
from fwtheory.proving.checker.terms import OutsideModel
from fwtheory.runtime.errors import Cause, InputError, Reason
from fwtheory.runtime.ledger import Ledger, Verdict


class Rules(Ledger):
    """An entry for each rule of each method. A proof needs every one, and no share of them will do."""

    def __init__(self) -> None:
        super().__init__("rule")

    @property
    def verdict(self) -> Verdict:
        return "undecided" if self.open and not self.violated else super().verdict


class Player(NamedTuple):
    """A method under one of its rules, or under none."""

    method: str
    rule: str | None


class Coverage(NamedTuple):
    """Of the players asked about: those within the model, and for each of the others why it is not."""

    subjects: list[Subject]
    outside: dict[Player, str]

    def ledger(self) -> Rules:
        """With the entries of those outside the model."""
        rules = Rules()
        for (method, rule), why in self.outside.items():
            is_alone = len(self.subjects) + len(self.outside) == 1
            name = "" if is_alone else f"{players_text([Player(method, rule)])} is "
            rules.leave_open(Reason(Cause.OUTSIDE_MODEL, f"{name}outside the model: {why}"))
        if not self.subjects and not self.outside:
            rules.leave_open(Reason(Cause.OUTSIDE_MODEL, "outside the model: the claim is about no method"))
        return rules


def coverage_of(claim: Claim, method: str | None = None, rule: str | None = None) -> Coverage:
    """`method` and `rule` narrow the claim."""
    coverage = Coverage([], {})
    for player in narrowed(claim, method, rule):
        try:
            subject = Subject(claim, *player)
            subject.recording.step(1)  # most methods that symbols cannot follow show it at once
            coverage.subjects.append(subject)
        except OutsideModel as reason:
            coverage.outside[player] = str(reason)
    return coverage


def subjects_of(claim: Claim, method: str | None = None, rule: str | None = None) -> list[Subject]:
    """Only those within the model. Raises OutsideModel if there is none."""
    subjects, outside = coverage_of(claim, method, rule)
    if not subjects:
        raise OutsideModel(next(iter(outside.values()), "the claim is about no method"))
    return subjects


def players_of(claim: Claim) -> list[Player]:
    listed = (Player(method, rule) for method, rules in claim.methods.items() for rule in [*rules] or (None,))
    return list(dict.fromkeys(listed))


def narrowed(claim: Claim, method: str | None, rule: str | None) -> list[Player]:
    if method is not None and method not in claim.methods:
        raise InputError(f"{claim.id} is about {' or '.join(claim.methods) or 'no method'}")
    players = [player for player in players_of(claim) if method in (None, player.method)]
    if rule is None or not claim.is_plain_run or not players:
        return players
    allowed = []
    for name in dict.fromkeys(player.method for player in players):
        with suppress(InputError):  # another of its methods may take the rule
            allowed.append(Player(name, rule_for(find_method(name), rule)))
    if allowed := [player for player in allowed if claim.allows(*player)]:
        return allowed
    first = players[0].method
    rule_for(find_method(first), rule)
    if (
        claim.fixes_step_sizes
        and "open-loop" in claim.methods[first]
        and rule not in find_method(first).rules
    ):
        raise InputError(f"{claim.id}: the rule {rule} and the eta under where both set the step")
    raise InputError(f"{claim.id} needs the rule {' or '.join(claim.methods[first]) or 'to be left out'}")


def covered(subjects: Sequence[Subject]) -> dict[str, list[str]]:
    rules: dict[str, list[str]] = {}
    for subject in subjects:
        rules.setdefault(saved_name(subject.claim, subject.method), []).append(subject.rule)
    return rules


def saved_name(claim: Claim, method: str) -> str:
    """What a certificate calls one of the claim's methods. A user's function goes by its own name."""
    namesakes = [other for other in claim.methods if plain_name(other) == plain_name(method)]
    return plain_name(method) if len(namesakes) == 1 else method


def players_text(players: Sequence[Player], between: str = " and ") -> str:
    parts = []
    for method in dict.fromkeys(player.method for player in players):
        rules = [player.rule for player in players if player.method == method and player.rule]
        name = plain_name(method)
        parts.append(f"{name} under {listed(rules)}" if rules else name)
    return between.join(parts)


def steps_text(steps: Sequence[int]) -> str:
    is_range = len(steps) > 2 and steps[-1] - steps[0] == len(steps) - 1
    return f"t = {steps[0]} to {steps[-1]}" if is_range else f"t = {listed([str(step) for step in steps])}"


def listed(words: Sequence[str], last: str = "and") -> str:
    return f" {last} ".join(filter(None, (", ".join(words[:-1]), words[-1])))
