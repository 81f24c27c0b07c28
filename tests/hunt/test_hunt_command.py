import json
import os
import select
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from fwtheory import replay
from fwtheory.hunt import hunt

EXAMPLES = Path(__file__).parents[2] / "examples"
SHORT_STEPS = EXAMPLES / "claims" / "short_steps.py"
BY_TRIALS = ("--workers", 1, "--seconds", 3600, "--trials")
RISES = ("--method", "fw", "--conjecture", "h_next <= h")


def test_a_counterexample_is_saved_and_replays(cli, tmp_path):
    finished = cli("hunt", *RISES, "--assume", "t >= 2", "--out", tmp_path, *BY_TRIALS, 20_000)
    assert finished.status == 1 and "conjecture is violated at step" in finished.out
    path = tmp_path / "witnesses" / "conjecture.json"
    assert "h_next &lt;= h" in (tmp_path / "index.html").read_text()
    assert cli("replay", path).status == 1

    witness = json.loads(path.read_text())
    assert (witness["kind"], witness["conjecture"], witness["assume"]) == (
        "conjecture",
        "h_next <= h",
        ["t >= 2"],
    )
    for change, status in [
        ({"conjecture": "h <= gap"}, 0),
        ({"assume": ["t > 1000"]}, 3),
        ({"conjecture": "__import__('os')"}, 2),
        ({"conjecture": None}, 2),
        ({"assume": "t >= 2"}, 2),
        ({"method": "newton"}, 2),
        ({"problem": None}, 2),
        ({"problem": witness["problem"] | {"beta": "1/1000000"}}, 2),
    ]:
        path.write_text(json.dumps(witness | change))
        assert cli("replay", path).status == status, change


def test_without_one_it_shows_the_tightest_case(cli):
    finished = cli("hunt", "fw-rate", *BY_TRIALS, 1)
    assert finished.status == 0
    assert "evidence and not proof" in finished.out and '"vertices"' in finished.out


def test_undecided_cases_are_counted_and_shown(cli, tmp_path):
    """Enclosures cannot prove that the two sides are equal."""
    conjecture = ("--method", "fw", "--conjecture", "exp(log(beta + 7))**t <= (beta + 7)**t")
    finished = cli("hunt", *conjecture, "--json", "--out", tmp_path, *BY_TRIALS, 1)
    assert finished.status == 3 and finished.json["results"][0]["undecided"] > 0
    assert "told apart" in finished.json["undecided_cases"][0]["reason"]
    assert finished.json["undecided_cases"][0]["case"]["problem"]["set"]
    assert "Undecided cases" in (tmp_path / "index.html").read_text()


def test_bad_input_gets_one_line(cli):
    finished = cli("hunt", "--method", "fw", "--conjecture", "h <= L/t")
    assert (finished.status, finished.out) == (2, "")
    assert finished.err.count("\n") == 1 and "D_star" in finished.err


def test_claims_are_loaded_from_a_file(cli, tmp_path):
    finished = cli(
        "hunt", "short-step-halving", "--load", SHORT_STEPS, "--out", tmp_path, "--json", *BY_TRIALS, 20_000
    )
    assert finished.status == 1
    assert "A short step halves the error" in (tmp_path / "index.html").read_text()
    witness = tmp_path / finished.json["results"][0]["witness_file"]
    assert cli("replay", witness, "--load", SHORT_STEPS).status == 1
    assert cli("hunt", "short-step-descent", "--load", SHORT_STEPS, *BY_TRIALS, 1).status == 0


def command(*words):
    return [sys.executable, "-m", "fwtheory", "hunt", *map(str, words)]


def test_claims_are_found_through_an_entry_point(tmp_path):
    (tmp_path / "lab.py").write_text(SHORT_STEPS.read_text())
    info = tmp_path / "lab-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: lab\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[fwtheory.claims]\nlab = lab:HALVING\n")
    finished = subprocess.run(
        command("short-step-halving", "--json", *BY_TRIALS, 20_000),
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
    )
    assert finished.returncode == 1, finished.stderr
    assert json.loads(finished.stdout)["results"][0]["claim"] == "example/short-step-halving"


@pytest.mark.slow
def test_ctrl_c_keeps_the_best_so_far_and_leaves_no_process(tmp_path):
    process = subprocess.Popen(
        command("fw-rate", "--json", "--seconds", 3600, "--workers", 2, "--out", tmp_path),
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job ignores it
    )
    try:
        progress = b""
        while b"tightness 0." not in progress:
            assert select.select([process.stderr], [], [], 300)[0] and process.poll() is None
            progress += os.read(process.stderr.fileno(), 4096)
        os.killpg(process.pid, signal.SIGINT)
        out, err = process.communicate(timeout=300)
    finally:
        process.kill()
    document = json.loads(out)
    assert process.returncode == 130 and b"Traceback" not in err
    assert document["interrupted"] and document["results"][0]["tightness"] > 0
    assert (tmp_path / "index.html").exists()
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)


def frank_wolfe(offset):
    def run(task):
        points = [task.start]
        for t in range(1, task.steps + 1):
            x = points[-1]
            points.append(x + 2 / (t + offset) * (task.lmo(task.grad(x)) - x))
        return points

    return run


def with_implementation(implementation, trials, claim=None, **options):
    return hunt(claim, implementation=implementation, trials=trials, seconds=3600, workers=1, **options)


def test_a_correct_implementation_stands():
    result = with_implementation(frank_wolfe(1), 1, "fw-rate")
    assert (result.verdict, result.evidence) == ("holds", "numerical") and result.tightness > 0.3


@pytest.mark.parametrize(
    "request_", [{"claim": "fw-rate"}, {"method": "fw", "conjecture": "h <= beta*D_K**2", "assume": "t >= 2"}]
)
def test_an_implementation_that_counts_from_the_wrong_step_falls(request_):
    result = with_implementation(frank_wolfe(2), 20_000, **request_)
    assert result.verdict == "violated"
    assert replay(json.loads(json.dumps(result.witness)))[0].verdict == "violated"


def test_an_implementation_that_fails_is_no_pass():
    result = with_implementation(lambda task: [task.start * np.nan], 1, "fw-rate")
    assert result.verdict == "undecided" and "not finite" in result.message


def test_an_implementation_can_be_a_command(cli, tmp_path):
    program = tmp_path / "idle.py"
    program.write_text(
        "import json, sys\nfor line in sys.stdin:\n"
        "    print(json.dumps({'x': [json.loads(line)['start']] * 2}), flush=True)\n"
    )
    conjecture = ("--method", "fw", "--conjecture", "h <= beta*D_K**2", "--assume", "t == 2")
    assert cli("hunt", *conjecture, *BY_TRIALS, 20_000, "--", sys.executable, program).status == 1
    missing = cli("hunt", "fw-rate", *BY_TRIALS, 1, "--", tmp_path / "missing")
    assert missing.status == 2 and "cannot be run" in missing.err
