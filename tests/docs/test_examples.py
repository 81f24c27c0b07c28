"""Runs the examples in the manual: Python blocks, and shell lines that start with fwtheory or pytest."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(python|sh)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def examples(page):
    blocks = BLOCK.findall(page.read_text())
    program = "\n".join(text for language, text in blocks if language == "python")
    lines = [
        line
        for language, text in blocks
        if language == "sh"
        for line in text.replace("\\\n", "").splitlines()
    ]
    commands = [
        (line, re.search(r"# exit (\d)", line))
        for line in lines
        if line.startswith(("fwtheory ", "pytest ", "cc "))
    ]
    return program, [
        (shlex.split(line, comments=True), int(status[1]) if status else 0) for line, status in commands
    ]


@pytest.mark.parametrize("page", [page for page in PAGES if any(examples(page))], ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path):
    for folder in ("examples", "properties", "bounds/problems"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    program, commands = examples(page)
    if program:
        (tmp_path / "page.py").write_text(program)
        if plugins := re.search(r"pytest_plugins = \[.*?\]", page.read_text()):
            (tmp_path / "conftest.py").write_text(plugins[0])  # as the page tells its reader to
        has_tests = re.search(r"^def test_", program, re.MULTILINE)
        runner = ["-m", "pytest", "-q"] if has_tests else []  # it exits 5 if it runs no test
        commands.insert(0, ([sys.executable, *runner, "page.py"], 0))
    for command, status in commands:
        finished = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert finished.returncode == status, f"{shlex.join(command)}\n{finished.stdout}\n{finished.stderr}"
