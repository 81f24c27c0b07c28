"""What the user asked for, checked before any work starts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from fwtheory.claims.case import Case
from fwtheory.claims.catalogue import catalogue, find_claim
from fwtheory.claims.claim import Claim, Sample
from fwtheory.claims.conjecture import conjecture_claim
from fwtheory.claims.families import family_names
from fwtheory.claims.restating import restated
from fwtheory.conformance.examination import conforming_rule
from fwtheory.guard.subjects import Subject, Target
from fwtheory.methods.own import origin_of
from fwtheory.methods.registry import files_named_by, find_method, known_method, method_name, rule_for
from fwtheory.runtime import extensions
from fwtheory.runtime.errors import InputError
from fwtheory.search.space import Space
from fwtheory.strategies.sets import is_representative, representative


@dataclass(frozen=True, kw_only=True)
class Request:
    claim: Claim | str | None = None
    conjecture: str | None = None
    assume: Sequence[str] = ()
    method: Any = None
    rule: str | None = None
    sets: str | Sequence[str] | None = None
    functions: str | None = None
    oracle_error: str | None = None
    load: Sequence[Path] = ()
    implementation: Target | None = None

    def __post_init__(self) -> None:
        with extensions.loading(self.load):
            object.__setattr__(self, "load", [*self.load, *files_named_by(self.method)])
            object.__setattr__(self, "method", method_name(self.method))

    @cached_property
    def hunted(self) -> Claim:
        if (self.claim is None) == (self.conjecture is None):
            raise InputError("give either a claim, or a method and a conjecture")
        if self.conjecture is not None:
            return conjecture_claim(
                self.conjecture,
                self.assume,
                self.method,
                self.rule,
                self.sets,
                self.functions,
                self.oracle_error,
            )
        if self.assume:
            raise InputError("conditions go with a conjecture; a claim has its own hypotheses")
        if self.oracle_error is not None:
            raise InputError("the oracle's error goes with a conjecture; a claim defines its own")
        claim = self.claim if isinstance(self.claim, Claim) else find_claim(self.claim, catalogue(self.load))
        claim = restated(claim, family_names(self.sets, "hunt"), self.functions)
        return self._narrowed(claim) if self.method or self.rule or self.implementation is not None else claim

    @cached_property
    def subject(self) -> Subject | None:
        """The implementation that stands in for the reference."""
        if self.implementation is None:
            return None
        if not (Space(self.hunted).is_plain and self.hunted.methods):
            raise InputError(f"{self.hunted.id} is not about a plain run, so no other method can stand in")
        conforming_rule(next(iter(self.hunted.methods)), None)
        return Subject(self.implementation)

    def _narrowed(self, claim: Claim) -> Claim:
        """The claim about one method alone. Another implementation also has just one rule."""
        method = self.method or next(iter(claim.methods), "")
        if method not in claim.methods:
            raise InputError(f"{claim.id} is about {' or '.join(claim.methods) or 'no method'}")
        rules = tuple(claim.methods[method])
        rule = rule_for(find_method(method), self.rule) if self.rule and claim.is_plain_run else self.rule
        if not claim.allows(method, rule):
            raise InputError(f"{claim.id} needs the rule {' or '.join(rules) or 'to be left out'}")
        rules = (rule,) if rule else rules if self.implementation is None else rules[:1]

        def narrowed(case: Case) -> Case:
            return replace(case, method=method, rule=case.rule if case.rule in rules else None)

        def sample_of(sample: Sample) -> Sample:
            cases = sample.cases.map(narrowed)
            return sample._replace(cases=representative(cases) if is_representative(sample.cases) else cases)

        return replace(claim, methods={method: rules}, samples=list(map(sample_of, claim.samples)))

    def plain(self) -> dict[str, Any]:
        """For the workers of a cluster, which read it again for themselves."""
        if isinstance(self.claim, Claim) or self.implementation is not None:
            raise InputError(
                "a cluster needs a conjecture or a claim's id, and runs the reference methods only"
            )
        words = {
            key: getattr(self, key)
            for key in ("claim", "conjecture", "method", "rule", "sets", "functions", "oracle_error")
        }
        if (method := known_method(self.method or "")) and method.is_own:
            if (origin := origin_of(method)) is None:
                raise InputError("a cluster needs a method of your own as FILE.py:FUNCTION")
            words["method"] = f"{origin[0].resolve()}:{origin[1]}"
        return words | {"assume": list(self.assume), "load": [str(path.resolve()) for path in self.load]}
