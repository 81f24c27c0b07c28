"""A fork copies no threads, and that is no fault of the guarded code."""

import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from guard.implementations import correct

from fwtheory.guard.plan import plan_for
from fwtheory.guard.subjects import Subject
from fwtheory.guard.testing import run_plan

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells what a process waits for")

TEAM = """
int team(void) {
    int size = 0;
    #pragma omp parallel num_threads(2) reduction(+ : size)
    size += 1;
    return size;
}
"""
USES_OPENMP = """
import ctypes, signal, sys
from guard.implementations import correct
from fwtheory.guard import guard

team = ctypes.CDLL(sys.argv[1]).team

def solve(task):
    signal.signal(signal.SIGUSR1, signal.SIG_IGN)  # which only a main thread may do
    assert team() == 2
    return correct(task)

assert team() == 2
guard(solve, method="fw", examples=3)
"""


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_a_correct_code_holds_though_its_caller_has_used_openmp(tmp_path):
    library = tmp_path / "team.so"
    command = ["cc", "-shared", "-fPIC", "-fopenmp", "-x", "c", "-", "-o", library]
    if subprocess.run(command, input=TEAM, text=True).returncode:
        pytest.skip("the C compiler has no OpenMP")
    subprocess.run([sys.executable, "-c", USES_OPENMP, library], cwd=Path(__file__).parents[1], check=True)


def results_beside_a_pool(code):
    with ThreadPoolExecutor(1) as pool:
        pool.submit(int).result()
        subject = Subject(lambda task: code(pool, task), timeout=0.5)
        return run_plan(subject, plan_for("fw", "open-loop", {"examples": 10}))


def test_waiting_for_a_thread_that_was_not_copied_is_undecided():
    results = results_beside_a_pool(lambda pool, task: pool.submit(correct, task).result())
    reply = results[0]
    assert reply.verdict == "undecided" and "timeout=None" in reply.message
    assert reply.ledgers[0]["open"] == 10
    assert {result.verdict for result in results} == {"undecided"}


@pytest.mark.parametrize("hang", [lambda: time.sleep(600), lambda: all(iter(lambda: 1, 0))])
def test_a_real_hang_beside_a_thread_is_violated(hang):
    reply, *others = results_beside_a_pool(lambda pool, task: hang())
    assert reply.verdict == "violated"
    assert (reply.ledgers[0]["decided"], reply.ledgers[0]["open"]) == (3, 7)
    assert {result.verdict for result in others} == {"undecided"}
