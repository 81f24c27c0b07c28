"""A pass must have tested something, and a failure must be small and replayable."""

import json
from dataclasses import replace
from fractions import Fraction

from flint import fmpq
from hypothesis import strategies as st
from sympy import sqrt

import fwtheory
from fwtheory import Assumption, Claim, Sample
from fwtheory.bounds.common import stored
from fwtheory.claims.case import Case
from fwtheory.claims.catalogue import find_claim
from fwtheory.claims.results import Result, against_expectations, overall
from fwtheory.exact.real import Interval
from fwtheory.strategies import cases, hypercubes, problems
from fwtheory.symbols import D_K, beta, d, eta, gap, h, h_next, quantity, t
from fwtheory.verification import verify_with_exhibits

THEOREM_3 = find_claim("theorem-3")
FW = {"fw": ("open-loop",)}
TRUE = Claim(id="true", statement=h <= gap, methods=FW)


def test_a_hypothesis_that_never_holds_is_no_pass():
    result = fwtheory.verify(replace(TRUE, assumes=[Assumption("d > 1000", d > 1000)]), examples=3)
    assert (result.verdict, result.instances, result.checks) == ("not-applicable", 0, 0)
    assert result.message == "it needs d > 1000"


def test_steps_that_are_never_reached_are_no_pass():
    assert fwtheory.verify(replace(TRUE, when=t >= 10_000), examples=3).verdict == "not-applicable"


def test_repeats_do_not_count_as_instances():
    result = fwtheory.verify(
        replace(TRUE, samples=[Sample(st.just(Case(stored("cube-plane"))))]), examples=20
    )
    assert (result.verdict, result.instances) == ("undecided", 1)
    assert "too few" in result.message


def test_a_linear_rate_that_never_fell_tenfold_is_no_pass():
    short_runs = [Sample(cases(THEOREM_3.methods, problems(hypercubes(max_dim=3)), steps=st.just(2)))]
    result = fwtheory.verify(replace(THEOREM_3, samples=short_runs, known_cases=None), examples=5)
    assert result.verdict == "undecided" and "tenfold" in result.message


def test_an_overlap_is_undecided_and_hides_no_later_violation():
    vague = quantity("vague", "between 0 and 2")
    claim = Claim(
        id="vague", statement=t <= vague, methods=FW, where={vague: lambda _: Interval(fmpq(0), fmpq(2))}
    )
    assert fwtheory.check(stored("cube-plane"), claim, steps=1)[0].verdict == "undecided"
    assert fwtheory.check(stored("cube-plane"), claim, steps=2)[0].verdict == "violated"


def test_a_known_case_that_does_not_apply_is_no_pass():
    known = [Case(stored("cube-plane")), Case(stored("pentagon-10"))]
    claim = replace(TRUE, assumes=[Assumption("d > 2", d > 2)], known_cases=lambda: known)
    assert fwtheory.verify(claim).verdict == "undecided"


def test_steps_at_which_the_statement_is_undefined_are_counted():
    [result] = fwtheory.check(stored("cube-plane"), replace(TRUE, statement=h <= gap + sqrt(3 - t)), steps=49)
    assert (result.checks, sum(result.skipped.values())) == (3, 47)
    assert "most steps were skipped" in result.weakness


def test_a_method_that_cannot_go_on_has_not_finished():
    claim = replace(TRUE, statement=h_next <= gap + 100, where={eta: 1 / (1 + h) / (4 - t)})
    assert fwtheory.check(stored("cube-plane"), claim, steps=10)[0].verdict == "not-applicable"


def test_a_users_quantity_may_be_negative():
    slack = quantity("slack")
    claim = replace(TRUE, statement=slack >= 0, where={slack: h - gap - 1})
    assert fwtheory.check(stored("cube-plane"), claim)[0].verdict == "violated"


def test_a_rounded_line_search_raises_no_false_alarm():
    def shortfall(step):
        slope = step.run.step(step.t + 1)["gradient"] @ (step.move.x - step.x)
        return -slope * (1 - step.move.step)

    short = quantity("short", "positive where a step ends before the minimiser")
    claim = Claim(id="exact", statement=short <= 0, methods={"fw": ["line-search"]}, where={short: shortfall})
    [result] = fwtheory.check(stored("skew-wedge"), claim, steps=60)
    assert (result.verdict, result.checks) == ("holds", 60)


def test_a_failure_that_the_rounding_of_earlier_steps_may_have_caused_is_undecided():
    def shortfall(step):
        before = step.run.step(step.t - 1)
        return -step["gradient"] @ (step.x - before.x) * (1 - before.move.step)

    short = quantity("short", "positive where the last step ended before the minimiser")
    methods, where = {"fw": ["line-search"]}, {short: shortfall}
    claim = Claim(id="exact", statement=short <= 0, when=t >= 2, methods=methods, where=where)
    [result] = fwtheory.check(stored("skew-wedge"), claim, steps=60)
    assert result.verdict == "undecided" and "rounded steps" in result.message


def test_a_crash_is_undecided(capsys):
    broken = quantity("broken", "raises")
    claim = replace(TRUE, statement=h <= broken, where={broken: lambda _: 1 / 0})
    result, _ = verify_with_exhibits(claim, examples=3, seed=0)
    assert result.verdict == "undecided" and "ZeroDivisionError" in result.message
    assert "on load_case(" in capsys.readouterr().err


def test_a_counterexample_is_shrunk_and_replays():
    false = Claim(id="false", statement=h <= beta * D_K**2 / t**3, when=t >= 2, methods=FW)
    witness = json.loads(json.dumps(fwtheory.verify(false, examples=100).witness))
    assert len(witness["problem"]["start"]) <= 2 and witness["violation"]["step"] <= 4
    assert Fraction(witness["violation"]["left"]["lo"]) > Fraction(witness["violation"]["right"]["hi"])
    assert fwtheory.replay(witness, claim=false)[0].verdict == "violated"


def test_a_seed_fixes_the_run():
    first, again, other = (fwtheory.verify(TRUE, examples=10, seed=seed) for seed in (1, 1, 2))
    assert first == again != other


def test_the_overall_verdict():
    holds, skipped, open_ = (Result("c", verdict) for verdict in ("holds", "not-applicable", "undecided"))
    assert overall([holds, skipped]) == "holds"
    assert overall([skipped]) == overall([]) == "not-applicable"
    assert overall([holds, open_]) == "undecided"
    assert against_expectations([holds, Result("c", "violated", expected="violated")]) == "holds"
    assert against_expectations([holds, Result("c", "holds", expected="violated")]) == "undecided"
    assert against_expectations([holds, skipped]) == "undecided"
    assert against_expectations([open_, Result("c", "violated")]) == "violated"
