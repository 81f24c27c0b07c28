"""Runs the examples of each page: its Python blocks as one file, and then its shell commands."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from fwtheory.cli import _parser

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
RUN_ELSEWHERE = "architecture.md"  # tests/extensions runs each of its recipes as a file of its own


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def commands(page, language="sh"):
    """Each command's words, and the status with which the page says that it exits."""
    found = []
    for line in "".join(blocks(page, language)).replace("\\\n", "").splitlines():
        if line.startswith(("fwtheory ", "pytest ", "cc ")):
            status = re.search(r"# exit (\d)", line)
            found.append((shlex.split(line, comments=True), int(status[1]) if status else 0))
    return found


def run_apart(command, status=0):
    finished = subprocess.run(command, capture_output=True, text=True)
    assert finished.returncode == status, f"{shlex.join(command)}\n{finished.stdout}\n{finished.stderr}"


def run_program(page):
    program = "\n".join(blocks(page, "python"))
    Path("page.py").write_text(program)
    if not re.search(r"^def test_", program, re.MULTILINE):
        run_apart([sys.executable, "page.py"])
        return
    command = [sys.executable, "-m", "pytest", "-q", "page.py"]  # it exits 5 if it runs no test
    if plugins := re.search(r"pytest_plugins = \[.*?\]", page.read_text()):
        Path("conftest.py").write_text(plugins[0])  # as the page tells its reader to
        command += ["--examples", "10"]
    run_apart(command)


WITH_EXAMPLES = [
    page for page in PAGES if page.name != RUN_ELSEWHERE and (blocks(page, "python") or commands(page))
]


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_the_examples_run(page, cli, tmp_path, monkeypatch):
    for folder in ("examples", "properties", "bounds/problems"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    if blocks(page, "python"):
        run_program(page)
    for command, status in commands(page):
        if command[0] == "fwtheory":  # in this process, since starting one costs more than most examples
            finished = cli(*command[1:])
            assert finished.status == status, f"{shlex.join(command)}\n{finished.out}\n{finished.err}"
        else:
            run_apart(command, status)


@pytest.mark.skipif(not shutil.which("julia"), reason="needs Julia")
def test_the_solver_in_julia_passes(cli, tmp_path, monkeypatch):
    page = ROOT / "docs" / "julia.md"
    monkeypatch.chdir(tmp_path)
    Path("solver.jl").write_text(blocks(page, "julia")[0])
    [_, command, *options], status = commands(page, "text")[0]
    finished = cli(command, "--examples", 4, *options)
    assert finished.status == status, f"{finished.out}\n{finished.err}"


def test_the_commands_that_need_more_than_a_clone_parse():
    shown = [words[1:] for page in PAGES for words, _ in commands(page, "text") if words[0] == "fwtheory"]
    assert shown
    for arguments in shown:
        assert _parser(arguments[0]).parse_args(arguments).subcommand == arguments[0]
