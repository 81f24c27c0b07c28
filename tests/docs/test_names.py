"""The manual names what the product has, and no flag that it lacks."""

import importlib
import inspect
import re
from pathlib import Path

import pytest

import fwtheory
from fwtheory.cli import _COMMANDS, main

ROOT = Path(__file__).parents[2]
README = (ROOT / "README.md").read_text()
PAGES = {page.name: page.read_text() for page in (ROOT / "docs").glob("*.md")}
FLAG = re.compile(r"(?<![\w-])--[a-z][a-z-]*[a-z]")


@pytest.fixture
def flags(capsys):
    for command in _COMMANDS:
        with pytest.raises(SystemExit):
            main([command, "--help"])
    return set(re.findall(r"^  (--[a-z-]+)", capsys.readouterr().out, re.MULTILINE))


def test_the_manual_has_every_flag_and_no_other(flags):
    about_other_programs = ("benchmarks.md", "contributing.md", "julia.md")
    manual = "".join(text for name, text in PAGES.items() if name not in about_other_programs)
    named = set(FLAG.findall(re.sub(r" -- .*", "", manual)))  # what follows -- is the user's own command
    of_pytest = {flag for flag in named if flag.startswith(("--hypothesis-", "--fwtheory-"))}
    assert named - of_pytest == flags


def test_the_readme_leads_to_every_page():
    table = README.split("\n## Manual\n")[1]
    assert [name for name in PAGES if f"(docs/{name})" not in table] == []


def test_the_readme_states_a_new_method_in_under_twenty_lines():
    [example] = re.findall(r"^```python\n(.*?)^```", README, re.MULTILINE | re.DOTALL)
    assert len(example.splitlines()) < 20


@pytest.mark.parametrize(
    ("module", "page"),
    [("fwtheory", "formats.md"), ("fwtheory.guard", "formats.md"), ("fwtheory.strategies", "pytest.md")],
)
def test_every_public_name_is_listed(module, page):
    names = importlib.import_module(module).__all__
    assert [name for name in names if not re.search(rf"`(fwtheory\.)?{name}\b", PAGES[page])] == []


@pytest.mark.parametrize("name", ["check", "compute_constants", "prove", "replay", "run", "verify"])
def test_a_function_is_listed_with_its_parameters(name):
    listed = re.search(rf"`{name}\((.*?)\)`", PAGES["formats.md"])[1]
    parameters = set(re.findall(r"\w+", listed)) - {"None"}
    assert parameters == set(inspect.signature(getattr(fwtheory, name)).parameters)
