"""Which methods and rules of a claim a proof covers, and how to say so."""

from collections.abc import Sequence

from fwtheory.claims.claim import Claim
from fwtheory.methods.registry import find_method, rule_for, schedule_of_rule
from fwtheory.proving.checker.goals import Subject
from fwtheory.proving.checker.terms import OutsideModel
from fwtheory.support.errors import InputError


def subjects_of(claim: Claim, method: str | None = None, rule: str | None = None) -> list[Subject]:
    """Those within the model, which `method` and `rule` narrow. Raises OutsideModel if there is none."""
    if method is not None and method not in claim.methods:
        raise InputError(f"{claim.id} is about {' or '.join(claim.methods) or 'no method'}")
    pairs = [pair for pair in _pairs(claim) if method in (None, pair[0])]
    if rule is not None and claim.is_plain_run and pairs:
        name = pairs[0][0]
        pairs = [(name, rule_for(find_method(name), rule))]
        if not claim.allows(*pairs[0]):
            raise InputError(
                f"{claim.id} needs the rule {' or '.join(claim.methods[name]) or 'to be left out'}"
            )
    subjects, reasons = [], []
    for pair in pairs:
        try:
            subjects.append(Subject(claim, *pair))
        except OutsideModel as reason:
            reasons.append(reason)
    if not subjects:
        raise reasons[0] if reasons else OutsideModel("the claim is about no method")
    return subjects


def _pairs(claim: Claim) -> list[tuple[str, str | None]]:
    return [(method, rule) for method, rules in claim.methods.items() for rule in [*rules] or (None,)]


def covered(subjects: Sequence[Subject]) -> dict[str, list[str]]:
    return {one.method: [other.rule for other in subjects if other.method == one.method] for one in subjects}


def scope(subjects: Sequence[Subject], steps: Sequence[int]) -> str:
    claim, proved = subjects[0].claim, covered(subjects)
    methods = " and for ".join(f"{method} under {_listed(rules)}" for method, rules in proved.items())
    sentences = [
        f"Proved at {steps_text(steps)} for {methods}, on every compact convex set,"
        " for every β > 0 and every f that is convex and β-smooth on the set's affine hull."
    ]
    if "eta" in claim.definitions and schedule_of_rule(subjects[0].rule) is None:
        etas = ", ".join(str(subjects[0].eta(t)) for t in range(1, steps[-1] + 1))
        sentences.append(f"The step sizes are η = {etas}.")
    left_out = ["other rules"] * any(set(claim.methods[name]) - set(proved[name]) for name in proved)
    left_out += [method for method in claim.methods if method not in proved]
    others = ["other step sizes"] if claim.any_schedule or callable(claim.definitions.get("eta")) else []
    return " ".join(
        [*sentences, f"Nothing is proved of {_listed(['later steps', *others, *left_out], 'or')}."]
    )


def steps_text(steps: Sequence[int]) -> str:
    is_range = len(steps) > 2 and steps[-1] - steps[0] == len(steps) - 1
    return f"t = {steps[0]} to {steps[-1]}" if is_range else f"t = {_listed([str(step) for step in steps])}"


def _listed(words: Sequence[str], last: str = "and") -> str:
    return f" {last} ".join(filter(None, (", ".join(words[:-1]), words[-1])))
