"""Prints the lowest version that pyproject.toml allows of each dependency, as requirements for pip."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
for requirement in (*project["dependencies"], *project["optional-dependencies"]["cluster"]):
    match = re.match(r"([^>]+)>=([^,]+)", requirement)
    assert match, f"{requirement} declares no lowest version"
    print(f"{match[1]}=={match[2]}")
