"""Proofs for every t trust the facts of one step, so each is judged here as a line, on exact runs."""

from dataclasses import replace

import pytest
from hypothesis.strategies import integers

from fwtheory import Claim
from fwtheory.claims import picked
from fwtheory.claims.catalogue import find_claim
from fwtheory.claims.claim import Sample
from fwtheory.claims.definitions import used
from fwtheory.claims.symbols import gap, h
from fwtheory.formulas.compiling import conjuncts
from fwtheory.proving.checker.step_facts import SCOPE, model_of
from fwtheory.search.confirming import judged_on_runs
from fwtheory.strategies import cases, problems

SEARCHED = ("line-search", "short")
PLAYERS = [
    *(("fw", rule) for rule in ("open-loop", "4/(t+3)", "safeguarded", "backtracking", "descent", *SEARCHED)),
    *(("nep-fw", rule) for rule in ("open-loop", "safeguarded", *SEARCHED)),
    *((method, rule) for method in ("away-fw", "pairwise-fw", "blended-pairwise-fw") for rule in SEARCHED),
    ("fc-fw", None),
    ("nep-fc", None),
    ("nep-fc-model", None),
]


def judged(method, rule, facts_of=None, examples=4):
    methods = {method: [rule] if rule else []}
    where = {}
    if method == "nep-fw":
        where = {
            key: value for key, value in find_claim("lemma-1").where.items() if value is picked.best_answer
        }
    elif method.startswith("nep-fc"):
        where = find_claim("lemma-2").where
    samples = [Sample(cases(methods, problems(), steps=integers(3, 5)))]
    claim = Claim(id="facts", statement=h <= gap, methods=methods, where=where, samples=samples)
    lines = [fact.line for fact in model_of(claim, *(facts_of or (method, rule))).facts.values()]
    lines = [line._replace(when=(*SCOPE, *line.when)) for line in lines]
    assert not any(
        each.name.startswith("model") for each in used(conjuncts([line.relation for line in lines]), {})
    )
    return judged_on_runs(replace(claim, proof=lines), examples, shrink=False)


@pytest.mark.parametrize(("method", "rule"), PLAYERS)
def test_no_run_breaks_a_fact(method, rule):
    result = judged(method, rule)
    assert [line["reason"] for line in result.proof if line["verdict"] == "violated"] == []
    assert sum(line["checks"] > 0 for line in result.proof) >= 20


def test_the_facts_of_another_rule_are_broken():
    assert judged("fw", "open-loop", facts_of=("fw", "line-search")).verdict == "violated"
