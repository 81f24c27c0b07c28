"""An exit status of 0 or 1 is a verdict, and nothing else may give one."""

import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest

DATA = Path(__file__).parent / "data"
SLOW_CLAIM = """
import sys, time
from fwtheory import Claim
from fwtheory.symbols import D_star, h, quantity

def slow(step):
    step["D_star_sq"], step["mu_sq"]
    print("ready", file=sys.stderr, flush=True)
    {body}

c = quantity("c")
SLOW = Claim(id="slow", statement=h <= c, where={{c: slow}}, methods={{"fw": []}})
"""


def claims_file(folder, body):
    (folder / "slow.py").write_text(SLOW_CLAIM.format(body=body))
    return ["--claim", "slow", "--load", folder / "slow.py"]


def test_no_command_prints_the_help(cli):
    finished = cli()
    assert finished.status == 0 and "hunt" in finished.out


@pytest.mark.parametrize("error", [ZeroDivisionError("x"), MemoryError(), SystemExit(0)], ids=repr)
def test_an_internal_error_is_undecided_and_owned(cli, monkeypatch, error):
    def crash(*_):
        raise error

    # So that the frame of this test counts as part of fwtheory.
    monkeypatch.setitem(globals(), "__name__", "fwtheory.test")
    monkeypatch.setattr("fwtheory.cli.claims.catalogue", crash)
    finished = cli("claims", "--json")
    assert (finished.status, finished.json["verdict"]) == (3, "undecided")
    assert "The fault is fwtheory's" in finished.err and finished.err.count("\n") == 1


def test_an_error_in_a_users_function_is_undecided_and_placed(cli, problems, tmp_path):
    finished = cli("check", problems / "skew-wedge.json", *claims_file(tmp_path, "return 1 / 0"))
    assert finished.status == 3 and "slow.py, line 9" in finished.out + finished.err


def test_a_file_of_claims_that_exits_is_bad_input(cli, tmp_path):
    (tmp_path / "quits.py").write_text("raise SystemExit(0)")
    assert cli("verify", "--load", tmp_path / "quits.py", "--out", tmp_path / "out").status == 2


@pytest.mark.parametrize("name", ["witness-without-problem", "witness-wrong-kind"])
def test_a_witness_of_the_wrong_shape_is_bad_input(cli, name):
    finished = cli("replay", DATA / f"{name}.json")
    assert finished.status == 2 and "problem" in finished.err and finished.err.count("\n") == 1


def test_a_witness_of_other_code_that_lost_its_kind_does_not_pass(cli, tmp_path):
    witness = json.loads(
        (Path(__file__).parents[1] / "data/format-1/implementation-witness.json").read_text()
    )
    del witness["kind"]
    (tmp_path / "witness.json").write_text(json.dumps(witness))
    finished = cli("replay", tmp_path / "witness.json")
    assert finished.status == 2 and "kind: expected one of" in finished.err


@pytest.mark.parametrize("number", [signal.SIGHUP, signal.SIGTERM, signal.SIGINT, signal.SIGALRM], ids=str)
def test_a_signal_gives_no_verdict_and_no_traceback(problems, tmp_path, number):
    command = [
        "-m",
        "fwtheory",
        "check",
        problems / "skew-wedge.json",
        *claims_file(tmp_path, "time.sleep(60)"),
    ]
    with subprocess.Popen(
        [sys.executable, *command],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),  # a shell's background job ignores some
    ) as process:
        assert process.stderr.readline() == "ready\n"
        process.send_signal(number)
        said = process.stderr.read()
    assert process.returncode == (130 if number == signal.SIGINT else -number) and "Traceback" not in said


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no full device")
@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ("names >/dev/full", 2),
        ("names --json >/dev/full 2>&1", 2),
        ("--version >/dev/full", 2),
        ("no-such-command 2>/dev/full", 2),
        ("names >&-", 0),
        ("names <&- >&- 2>&-", 0),
        ("no-such-command 2>&-", 2),
    ],
)
def test_a_full_stream_gives_no_verdict_and_a_closed_one_no_error(arguments, status):
    command = ["sh", "-c", f'"$0" -m fwtheory {arguments}', sys.executable]
    finished = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (finished.returncode, finished.stdout) == (status, "")
    assert finished.stderr in ("", "fwtheory: the output: cannot be written: No space left on device\n")
