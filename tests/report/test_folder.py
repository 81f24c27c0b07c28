"""No run may lose a file that is not its own, or leave a page beside another run's results."""

import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import fwtheory
from fwtheory.claims.results import Result
from fwtheory.hunt import hunt
from fwtheory.report.folder import check_folder, opened
from fwtheory.report.publishing import publish

OLD_FOLDER = Path(__file__).parent / "data/format-1"
MINE = '{"format": 1, "verdict": "holds", "results": [], "note": "typed by the user"}'


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def run(out, name="a/one"):
    curve = {"t": [2], "actual": [2], "bound": [1], "x_scale": "log", "y_scale": "log"}
    results = [Result(name, "violated", witness={"claim": name}, curve=curve), Result(f"{name}-b", "holds")]
    publish("verify", results, out)
    return results[0]


def page_of_mine(out):
    (out / "index.html").write_text('<p>Made with <meta name="generator" content="fwtheory 1"></p>')


def edited_page(out):
    run(out)
    (out / "index.html").write_text((out / "index.html").read_text() + "<p>My remarks</p>")


def linked_page(out):
    run(out.parent / "other")
    (out / "index.html").symlink_to(out.parent / "other/index.html")


def edited_results(out):
    run(out)
    (out / "results.json").write_text((out / "results.json").read_text().replace("{", '{"note": "mine",', 1))


def saved_results(out):
    run(out.parent / "other")
    shutil.copy(out.parent / "other/results.json", out)


def edited_results_of_the_first_release(out):
    shutil.copytree(OLD_FOLDER, out, dirs_exist_ok=True)
    os.utime(out / "index.html", (1000, 1000))


OBSTACLES = {
    "edited results": edited_results,
    "results saved from --json": saved_results,
    "edited results of the first release": edited_results_of_the_first_release,
    "a page": page_of_mine,
    "an edited page": edited_page,
    "a link to a page": linked_page,
    "results": lambda out: (out / "results.json").write_text(MINE),
    "empty results": lambda out: (out / "results.json").touch(),
    "a broken link": lambda out: (out / "results.json").symlink_to(out / "gone"),
    "a folder as the page": lambda out: (out / "index.html").mkdir(),
    "checksums": lambda out: (out / "fwtheory.sha256").write_text("mine"),
    "a file as a subfolder": lambda out: (out / "figures").write_text("mine"),
    "a link as a subfolder": lambda out: (out / "witnesses").symlink_to(out.parent),
}


@pytest.mark.parametrize("obstacle", OBSTACLES)
def test_what_is_not_ours_is_refused(tmp_path, obstacle):
    out = tmp_path / "out"
    out.mkdir()
    OBSTACLES[obstacle](out)
    before = contents(tmp_path)
    for attempt in (check_folder, run):
        with pytest.raises(fwtheory.InputError, match="out/"):
            attempt(out)
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    "command",
    [
        "verify --profile deep",
        "check missing.json",
        "guard --method fw -- missing",
        "hunt theorem-1a --seconds 1000",
        "replay missing.json",
        "experiment hypercube --runs 10000",
    ],
)
def test_every_command_refuses_before_it_works(cli, tmp_path, command):
    page_of_mine(tmp_path)
    name, *rest = command.split()
    finished = cli(name, "--out", tmp_path, *rest)
    assert (finished.status, finished.out, finished.err.count("\n")) == (2, "", 1)
    assert "index.html: was not written by fwtheory" in finished.err


def test_a_folder_that_cannot_be_written_is_refused(tmp_path, monkeypatch):
    (tmp_path / "link").symlink_to(tmp_path / "gone")
    for out in (tmp_path / "link/inner", tmp_path / "a" / ("x" * 300), "a\0b", 7):
        with pytest.raises(fwtheory.InputError):
            check_folder(out)

    def read_only(*args, **kwargs):
        raise OSError(30, "Read-only file system")

    # Permissions would not stop root, as which CI runs.
    monkeypatch.setattr("tempfile.TemporaryFile", read_only)
    with pytest.raises(fwtheory.InputError, match="cannot be written: Read-only"):
        check_folder(tmp_path / "new")
    assert [path.name for path in tmp_path.iterdir()] == ["link"]


@pytest.mark.parametrize("after_a_run", [False, True])
def test_a_run_steps_round_the_users_files(tmp_path, after_a_run):
    run(tmp_path / "model")
    names = [name for name in contents(tmp_path / "model") if "/" in name]
    out = tmp_path / "out"
    if after_a_run:
        run(out)
    for name in names:
        (out / name).parent.mkdir(parents=True, exist_ok=True)
        (out / name).write_text("mine")
    for _ in range(2):
        result = run(out)
        assert [(out / name).read_text() for name in names] == ["mine"] * len(names)
        assert json.loads((out / result.witness_file).read_text()) == result.witness
        assert result.replay.endswith(result.witness_file)
        assert len(contents(out)) == len(contents(tmp_path / "model")) + len(names)


def test_report_leaves_its_input_as_it_is(cli, tmp_path):
    (tmp_path / "results.json").write_text(MINE)
    (tmp_path / "other.json").write_text(MINE.replace("holds", "undecided"))
    assert cli("report", tmp_path / "other.json").status == 2
    assert [cli("report", tmp_path / "results.json").status for _ in range(2)] == [0, 0]
    assert cli("report", tmp_path / "other.json").status == 2
    assert (tmp_path / "results.json").read_text() == MINE


def test_a_folder_of_the_first_release_is_taken_over(tmp_path):
    out = tmp_path / "out"
    shutil.copytree(OLD_FOLDER, out)
    for path in out.rglob("*"):
        os.utime(path, (1000, 1000))
    (out / "data/results.csv").write_text("mine")
    witnesses = {name for name in contents(out) if name.startswith("witnesses/")}
    run(out)
    run(tmp_path / "model")
    assert witnesses and (out / "data/results.csv").read_text() == "mine"
    assert set(contents(out)) == set(contents(tmp_path / "model")) | witnesses | {"data/results-2.csv"}


def test_a_killed_run_leaves_a_true_folder_which_the_next_run_clears(tmp_path):
    run(tmp_path / "model", "a/third")
    for last_change in range(1000):
        out = tmp_path / str(last_change)
        run(out, "a/first")
        if not _is_killed_at(last_change, out):
            break
        current, other = ("a/first", "a/second")[
            :: 1 if "a/first" in (out / "results.json").read_text() else -1
        ]
        assert not any(other in page.read_text() for page in out.rglob("*.html"))
        assert json.loads((out / "results.json").read_text())["results"][0]["claim"] == current
        run(out, "a/third")
        left = {name for name in contents(out) if not name.startswith("witnesses/a-")}
        assert left == set(contents(tmp_path / "model")) - {"witnesses/a-third.json"}
    assert last_change > 10


def _is_killed_at(last_change, out):
    """A second run, in a child that dies just before it renames or removes a file for the nth time."""
    if child := os.fork():
        return os.waitpid(child, 0)[1] == signal.SIGKILL
    changes = iter(range(last_change))

    def mortal(change):
        def changed(path, *args, **kwargs):
            if path.exists() and next(changes, None) is None:
                os.kill(os.getpid(), signal.SIGKILL)
            return change(path, *args, **kwargs)

        return changed

    try:
        Path.replace, Path.unlink = mortal(Path.replace), mortal(Path.unlink)
        run(out, "a/second")
    finally:
        os._exit(0)


def test_a_second_run_waits_for_the_first_to_finish_writing(tmp_path):
    second = threading.Thread(target=run, args=(tmp_path,))
    with opened(tmp_path):
        draft = tmp_path / f".fwtheory-{'0' * 16}.tmp"
        draft.touch()
        second.start()
        second.join(0.3)
        assert list(tmp_path.iterdir()) == [draft]
    second.join()
    assert (tmp_path / "index.html").exists() and not draft.exists()


@pytest.mark.parametrize(
    "call",
    [
        lambda out: fwtheory.check("missing.json", out=out),
        lambda out: fwtheory.verify("missing", out=out),
        lambda out: hunt("missing", out=out),
    ],
)
def test_the_api_refuses_before_it_works(tmp_path, call):
    page_of_mine(tmp_path)
    with pytest.raises(fwtheory.InputError, match="was not written by fwtheory"):
        call(tmp_path)


@pytest.mark.parametrize(
    ("key", "change"),
    [
        ("witness", {"conjecture": "gap <= 0"}),
        ("witness", {"assume": ["t >= 2"]}),
        ("witness", {"method": "nep-fw"}),
        ("witness", {"rule": "short"}),
        ("certificate", {"conjecture": "gap <= 0"}),
        ("certificate", {"steps": 2}),
    ],
)
def test_evidence_is_replaced_only_by_that_on_the_same_question(tmp_path, monkeypatch, key, change):
    monkeypatch.setattr("fwtheory.report.page.render_pages", lambda *_: "a page")
    kind = "certificate" if key == "certificate" else "conjecture"
    first = {"kind": kind, "claim": "conjecture", "conjecture": "h <= 0", "method": "fw", "steps": 5}
    again = first | change | {"format": 1}
    for evidence in (first, first | change, again):
        publish("check", [Result("conjecture", "violated", **{key: evidence})], tmp_path)
    kept = [json.loads(path.read_text()) for path in tmp_path.glob("*/conjecture*.json")]
    assert sorted(kept, key=len) == [first, again]


def test_the_printed_command_works_for_a_folder_that_looks_like_an_option(
    cli, problems, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    problem = problems / "sharp-triangle.json"
    finished = cli("check", problem, "--method", "fw", "--conjecture", "h <= 0", "--out=-x", "--json")
    assert cli(*shlex.split(finished.json["results"][0]["replay"])[1:]).status == 1


def test_no_command_is_printed_for_a_claim_that_replay_would_not_find(tmp_path):
    result = Result("mine/in-a-script", "violated", witness={"kind": "claim", "claim": "mine/in-a-script"})
    publish("verify", [result], tmp_path)
    assert result.witness_file and not result.replay


@pytest.mark.parametrize(("backend", "is_kept"), [("no-such-backend", False), ("pdf", True)])
def test_a_notebooks_backend_does_not_stop_the_report(tmp_path, backend, is_kept):
    script = (
        "import sys, fwtheory.report\n"
        "fwtheory.report.write_report({'format': 1, 'verdict': 'holds', 'results': []}, sys.argv[1])\n"
        "import matplotlib; print(dict.get(matplotlib.rcParams, 'backend'))"
    )
    environment = os.environ | {"MPLBACKEND": backend}
    said = subprocess.check_output([sys.executable, "-c", script, tmp_path], env=environment, text=True)
    assert (tmp_path / "index.html").exists() and (said.strip() == backend) == is_kept
