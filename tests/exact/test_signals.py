"""The library leaves its host's signals alone. Each test has a fresh interpreter."""

import signal
import subprocess
import sys

import pytest

PRELUDE = """
import ctypes, os, signal, sys, threading

def dispositions():
    seen = {}
    for number in signal.valid_signals():
        action = (ctypes.c_void_p * 64)()  # a struct sigaction begins with its handler
        ctypes.CDLL(None).sigaction(int(number), None, action)
        seen[number] = signal.getsignal(number), action[0]
    return seen, signal.pthread_sigmask(signal.SIG_BLOCK, [])

def use():
    import fwtheory
    from fwtheory.exact.arrays import exact
    from fwtheory.sets.polytope import Hull
    assert Hull.of_points(exact([[0, 0], [1, 0], [0, 1], [0, 0]])).facet_count == 3
    problem = {"set": {"vertices": [[0, 0], [2, 0], [0, 1]]}}
    problem["objective"] = {"diagonal": [1, 1], "c": [-1, -1]}
    assert fwtheory.compute_constants(problem)["face_dim"] == 1
    print("used", flush=True)
"""


def host(program):
    return subprocess.run(
        [sys.executable, "-c", PRELUDE + program], capture_output=True, text=True, timeout=300
    )


@pytest.mark.parametrize("call", ["use()", "(thread := threading.Thread(target=use)).start(); thread.join()"])
def test_every_handler_stays_as_it_was(call):
    done = host(f"""
signal.signal(signal.SIGHUP, signal.SIG_IGN)  # as under nohup
for number in (signal.SIGINT, signal.SIGALRM):
    signal.signal(number, lambda number, frame: print("caught", number))
before = dispositions()
{call}
assert dispositions() == before
for number in (signal.SIGHUP, signal.SIGINT, signal.SIGALRM):
    signal.raise_signal(number)
""")
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.split("\n") == ["used", f"caught {signal.SIGINT:d}", f"caught {signal.SIGALRM:d}", ""]


def test_a_hang_up_ends_the_process_as_a_hang_up():
    done = host("signal.signal(signal.SIGHUP, signal.SIG_DFL); use(); signal.raise_signal(signal.SIGHUP)")
    assert (done.returncode, done.stdout) == (-signal.SIGHUP, "used\n")


def test_a_host_that_wants_cysignals_still_gets_it():
    done = host("""
import fwtheory.exact.polyhedra
before = dispositions()
import cysignals.signals
assert cysignals.AlarmInterrupt is cysignals.signals.AlarmInterrupt
assert dispositions() != before
""")
    assert (done.returncode, done.stderr) == (0, "")
