from fwtheory.conformance.examination import conforming_rule
from fwtheory.guard.plan import plan_for
from fwtheory.guard.subjects import Subject
from fwtheory.guard.testing import run_plan


def failures(code, *, method, rule=None, timeout=10, **options):
    """The witness of each check or claim that fails."""
    if method not in ("lmo", "nep", "solver"):
        rule = conforming_rule(method, rule)
    results = run_plan(Subject(code, timeout=timeout), plan_for(method, rule, options))
    assert all((result.verdict == "violated") == bool(result.witness) for result in results)
    return {result.claim: result.witness for result in results if result.witness}
