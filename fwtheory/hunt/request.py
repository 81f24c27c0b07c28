"""What the user asked for, checked before any work starts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from fwtheory.claims.case import Case
from fwtheory.claims.catalogue import catalogue, find_claim
from fwtheory.claims.claim import Claim
from fwtheory.claims.conjecture import Conjecture
from fwtheory.conformance.examination import conforming_rule
from fwtheory.guard.subjects import Subject, Target
from fwtheory.hunt.implementation import Implementation
from fwtheory.hunt.quarry import Quarry
from fwtheory.support.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Request:
    claim: Claim | str | None = None
    conjecture: str | None = None
    assume: Sequence[str] = ()
    method: str | None = None
    rule: str | None = None
    load: Sequence[Path] = ()
    implementation: Target | None = None

    def quarry(self) -> Quarry:
        if (self.claim is None) == (self.conjecture is None):
            raise InputError("give either a claim, or a method and a conjecture")
        quarry = self._of_claim() if self.conjecture is None else self._of_conjecture(self.conjecture)
        if self.implementation is None:
            return quarry
        if not (quarry.suits_floats and quarry.claim.methods):
            raise InputError(f"{quarry.claim.id} is not about a plain run, so no other method can stand in")
        conforming_rule(next(iter(quarry.claim.methods)), None)
        return replace(quarry, implementation=Implementation(Subject(self.implementation)))

    def _of_conjecture(self, text: str) -> Quarry:
        if self.method is None:
            raise InputError("a conjecture needs the method that it is about")
        conjecture = Conjecture.parse(text, self.assume, self.method, self.rule)
        return Quarry(conjecture.claim, conjecture)

    def _of_claim(self) -> Quarry:
        if not isinstance(self.claim, Claim | str):
            raise InputError(f"claim: expected a Claim or an id, not {type(self.claim).__name__}")
        if self.assume:
            raise InputError("conditions go with a conjecture; a claim has its own hypotheses")
        claim = self.claim if isinstance(self.claim, Claim) else find_claim(self.claim, catalogue(self.load))
        is_narrowed = self.method or self.rule or self.implementation is not None
        return Quarry(self._narrowed(claim) if is_narrowed else claim)

    def _narrowed(self, claim: Claim) -> Claim:
        """The claim about one method alone. Another implementation also has just one rule."""
        method = self.method or next(iter(claim.methods), "")
        if method not in claim.methods:
            raise InputError(f"{claim.id} is about {' or '.join(claim.methods) or 'no method'}")
        rules = claim.methods[method]
        if self.rule is not None and self.rule not in rules:
            raise InputError(f"{claim.id} needs the rule {' or '.join(rules) or 'to be left out'}")
        if self.rule is not None or (self.implementation is not None and rules):
            rules = (self.rule or rules[0],)
        samples = [
            sample._replace(cases=sample.cases.map(lambda case: _run_by(case, method, rules)))
            for sample in claim.samples
        ]
        return replace(claim, methods={method: rules}, samples=samples)

    def plain(self) -> dict[str, Any]:
        """For the workers of a cluster, which read it again for themselves."""
        if isinstance(self.claim, Claim) or self.implementation is not None:
            raise InputError(
                "a cluster needs a conjecture or a claim's id, and runs the reference methods only"
            )
        words = {key: getattr(self, key) for key in ("claim", "conjecture", "method", "rule")}
        return words | {"assume": list(self.assume), "load": [str(path.resolve()) for path in self.load]}


def _run_by(case: Case, method: str, rules: Sequence[str]) -> Case:
    return replace(case, method=method, rule=case.rule if case.rule in rules else None)
