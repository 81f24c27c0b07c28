"""A known failure excuses itself and nothing else, and `strict` excuses nothing that is open."""

import itertools
import json

import pytest

from fwtheory import replay
from fwtheory.guard import guard, parametrize_with_checks

IDLES = {"conformance/stall": "it idles once"}
TRIANGLE = {"vertices": [[0, 0], [1, 0], [0, 1]], "Q": [[2, 0], [0, 1]], "c": [-0.5, -0.25], "start": [0, 1]}
OPTIONS = {"method": "fw", "rule": "short", "problems": [TRIANGLE | {"beta": 2, "steps": 30}]}


def short_steps(start, grad, lmo, beta, idles=False, share=1.0):
    x = start.astype(float)
    yield from [x] * (1 + idles)
    while True:
        gradient = grad(x)
        move = lmo(gradient) - x
        if (slope := -gradient @ move) > 0:
            x = x + share * min(1, slope / (beta * move @ move)) * move
        yield x


def idles(start, grad, lmo, beta):
    return short_steps(start, grad, lmo, beta, idles=True)


def idles_and_halves(start, grad, lmo, beta):
    return short_steps(start, grad, lmo, beta, idles=True, share=0.5)


def crashes(task):
    raise ValueError


def crashes_once(task):
    if task.steps == 7:
        raise ValueError
    return itertools.islice(short_steps(task.start, task.grad, task.lmo, task.beta), task.steps + 1)


KNOWN = IDLES | {"guarantees": "it is one step late"}


def test_the_steps_after_a_known_failure_are_judged():
    results = {result.claim: result for result in guard(idles, known_failures=KNOWN, **OPTIONS)}
    assert results["conformance/step"].verdict == "holds" and results["conformance/step"].checks >= 29
    with pytest.raises(AssertionError, match="conformance/step is violated at step 2"):
        guard(idles_and_halves, known_failures=KNOWN, **OPTIONS)


@pytest.mark.parametrize(
    ("code", "known", "status"),
    [
        ("idles", [], 1),
        ("idles", ["stall", "guarantees"], 0),
        ("idles", ["stall", "guarantees", "conformance/start"], 3),
        ("idles", ["no-such-check"], 2),
        ("crashes", ["reply"], 3),
    ],
)
def test_the_command_has_the_same_logic(cli, code, known, status):
    flags = [f"--known-failure={name}" for name in known]
    command = ["guard", "--method=fw", "--rule=short", "--examples=3", f"--python={__file__}:{code}"]
    assert cli(*command, *flags).status == status


def test_the_witness_of_a_later_fault_replays(cli):
    command = [
        "guard",
        "--method=fw",
        "--rule=short",
        "--examples=3",
        f"--python={__file__}:idles_and_halves",
    ]
    finished = cli(*command, "--known-failure=stall", "--json")
    (step,) = (result for result in finished.json["results"] if result["claim"] == "conformance/step")
    again = replay(json.loads(json.dumps(step["witness"])))[0]
    assert (finished.status, again.claim, again.verdict) == (1, "conformance/step", "violated")


def test_strict_refuses_a_pass_with_an_open_problem():
    problems = [TRIANGLE | {"beta": 2, "steps": steps} for steps in range(2, 13)]
    options = OPTIONS | {"problems": problems, "known_failures": {"conformance/reply": "it crashes"}}
    assert guard(crashes_once, **options)
    with pytest.raises(AssertionError, match="strict: conformance/step: 10 of 11 problems judged"):
        guard(crashes_once, strict=True, **options)
    cases = {case.id: case for case in parametrize_with_checks(crashes_once, strict=True, **options).args[1]}
    with pytest.raises(AssertionError, match="1 open: after a fault"):
        cases["conformance/step"].values[0]()


def nep_steps(start, grad, nep, beta):
    x = start.astype(float)
    for t in itertools.count(1):
        yield x
        eta = 2 / (t + 1)
        x = x + eta * (nep(x - grad(x) / (beta * eta)) - x)


def test_a_bound_that_is_out_of_reach_is_named_and_fails_only_a_strict_run(cli):
    command = ["guard", "--method=nep-fw", "--rule=open-loop", "--sets=l2-ball", "--examples=5", "--seed=3"]
    lenient, strict = (
        cli(*command, "--json", f"--python={__file__}:nep_steps", *more) for more in ([], ["--strict"])
    )
    assert (lenient.status, strict.status) == (0, 3)
    undecided = {result["claim"] for result in lenient.json["results"] if result["verdict"] == "undecided"}
    assert "gw21/lemma-1" in undecided == set(lenient.json["unchecked"])
