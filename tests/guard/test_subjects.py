"""Whatever an implementation does, it gets a verdict in time and leaves no process behind."""

import os
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from guard.implementations import correct
from guard.verdicts import failures

from fwtheory import InputError
from fwtheory.guard import guard
from fwtheory.guard.plan import plan_for
from fwtheory.guard.session import Session
from fwtheory.guard.subjects import Subject

SLEEPS_WITH_A_CHILD = """
import os, subprocess, sys, time
child = subprocess.Popen(["sleep", "600"])
open(sys.argv[1] + ".part", "w").write(f"{os.getpid()} {child.pid}")
os.rename(sys.argv[1] + ".part", sys.argv[1])
time.sleep(600)
"""


def found(code, timeout=10):
    witnesses = failures(code, method="fw", examples=2, timeout=timeout)
    assert set(witnesses) == {"conformance/reply"}
    return witnesses["conformance/reply"]["violation"]["found"]


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.02)
    return condition()


def all_gone(pid_file):
    listing = partial(subprocess.run, capture_output=True, text=True, check=False)
    stats = [Path(f"/proc/{pid}/stat") for pid in pid_file.read_text().split()]
    if Path("/proc/self").exists():
        return all(" Z " in (listing(["cat", stat]).stdout or " Z ") for stat in stats)
    return not any(listing(["ps", "-o", "pid=", "-p", stat.parent.name]).stdout for stat in stats)


def changes_q(task):
    task.Q[0, 0] += 1
    return [task.start]


@pytest.mark.parametrize(
    ("code", "words"),
    [
        (lambda task: 1 / 0, "ZeroDivisionError: division by zero (test_subjects.py"),
        (lambda task: sys.exit(3), "SystemExit"),
        (lambda task: os._exit(3), "exited with status 3"),
        (lambda task: os.kill(os.getpid(), signal.SIGSEGV), "died (Segmentation fault"),
        (lambda task: None, "returned NoneType"),
        (lambda task: [], "no list of points"),
        (lambda task: ["a", "b"], "not real numbers"),
        (lambda task: [task.start * np.nan], "not finite"),
        (lambda task: [task.start + np.inf], "not finite"),
        (lambda task: [np.append(task.start, 0)], "wrong shape"),
        (lambda task: [task.start[:, None]], "wrong shape"),
        (lambda task: [task.start] * (task.steps + 2), "at most"),
        (changes_q, "changed its input Q"),
    ],
)
def test_a_function_that_misbehaves(code, words):
    assert words in found(code)


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ("echo oops >&2; exit 4", "exited with status 4 without a reply; its last output was: oops"),
        ("echo hello; cat", "not a JSON object: 'hello'"),
        (r"printf '\377\376\n'; cat", "not a JSON object"),
        ("yes", "not a JSON object"),
        ("yes | tr -d '\\n'", "flood"),
        ("yes '[' | head -n 100000 | tr -d '\\n'; echo", "not a JSON object"),
        ("""printf '{"x": [[0]]}\\n{"x": [[0]]}\\n'; cat""", "more than one line"),
        ("""while read line; do echo '{"x": [[NaN, 0]]}'; done""", "point 1 is [nan, 0]"),
        ("""while read line; do echo '{"x": [[true, null]]}'; done""", "point 1 is [True, None]"),
        ("""while read line; do echo '{"bad input": 1}'; done""", "no list of points"),
    ],
)
def test_a_command_that_misbehaves(script, words):
    assert words in found(["sh", "-c", script])


@pytest.mark.parametrize("code", [lambda task: time.sleep(600), ["sh", "-c", "yes >&2"], ["yes", ""]])
def test_silence_runs_out_of_time(code):
    assert "no reply within" in found(code, timeout=0.3)


def test_one_hang_does_not_end_the_run():
    def code(task):
        return time.sleep(600) if task.steps == 40 else correct(task)

    with Subject(code, timeout=3) as subject:
        attempts = list(Session(subject, plan_for("fw", "open-loop", {"examples": 3}), []).attempts())
    assert "no reply within 3 s" in attempts[1].findings.fault.found
    assert [len(tried.trace.points) for tried in attempts] == [9, 0, 16]


def test_a_code_that_never_answers_is_given_up():
    with pytest.raises(AssertionError, match=r"(?s)ended after [123] of 160 problems.*input\('', 's'\)"):
        guard(["sleep", "600"], method="fw", timeout=0.2)


def test_a_wild_point_is_infeasible():
    assert set(failures(lambda start: [start, start + 1e308], method="fw", examples=3)) == {
        "conformance/feasible"
    }


def test_a_hang_leaves_no_process(tmp_path):
    pids = tmp_path / "pids"
    script = f"sleep 600 & echo $$ $! > {pids}; wait"
    assert "no reply" in found(["sh", "-c", script], timeout=1)
    assert eventually(lambda: all_gone(pids))


def test_killing_the_guard_leaves_no_process(tmp_path):
    pids = tmp_path / "pids"
    subject = [sys.executable, "-c", SLEEPS_WITH_A_CHILD, pids]
    with subprocess.Popen(
        [sys.executable, "-m", "fwtheory", "guard", "--method", "fw", "--", *subject]
    ) as running:
        started = eventually(pids.exists)
        running.kill()
    assert started
    assert eventually(lambda: all_gone(pids))


def test_printing_and_endless_generators_are_fine():
    def chatty(grad, lmo, x0):
        x = x0.astype(float)
        for t in range(1, 10**9):
            print("step", t, "." * 1000)
            yield x
            x += 2 / (t + 1) * (lmo(grad(x)) - x)

    assert not failures(chatty, method="fw", examples=8)


def test_a_generator_may_fail_after_its_last_iterate():
    def code(task):
        yield from correct(task)
        raise IndexError

    assert not failures(code, method="fw", examples=2)


def by_keywords(**given):
    return plain(given["grad"], given["lmo"], given["start"], given["steps"])


def plain(gradient, lmo, x1, /, max_iter, verbose=False):
    iterates = [x1]
    for t in range(1, max_iter + 1):
        iterates.append(iterates[-1] + 2 / (t + 1) * (lmo(gradient(iterates[-1])) - iterates[-1]))
    return np.array(iterates)


def in_place(grad, lmo, start, steps):
    """Raises on integer arrays, which is no fault."""
    x = start.copy()
    for t in range(1, steps + 2):
        yield x
        x += 2 / (t + 1) * (lmo(grad(x)) - x)


@pytest.mark.parametrize(
    "code",
    [
        plain,
        by_keywords,
        in_place,
        lambda p: plain(p.grad, p.lmo, p.x0, p.steps).tolist(),
        lambda request: {"x": plain(request["grad"], request["lmo"], request["start"], request["steps"])},
        partial(correct, ties="last"),
    ],
)
def test_signatures(code):
    assert not failures(code, method="fw", examples=4)


@pytest.mark.parametrize(
    ("code", "words"),
    [
        (lambda one, two: None, r"parameters \(one, two\)"),
        (lambda A, b: None, "--objective least-squares"),
        ("no_such_module:f", "No module named"),
        ("math:no_such_function", "no attribute"),
        ("math:pi", "not a function"),
        ("math", "MODULE:FUNCTION"),
        (["no-such-program; echo"], "cannot be run"),
        (7, "expected a function"),
    ],
)
def test_what_cannot_be_called_is_bad_input(code, words):
    with pytest.raises(InputError, match=words):
        guard(code, method="fw")
