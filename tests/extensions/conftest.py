import re
from pathlib import Path

import pytest

PAGE = Path(__file__).parents[2] / "docs" / "architecture.md"


@pytest.fixture
def recipe(tmp_path):
    """Saves the Python code under a heading of the architecture page as a file, as a reader would."""

    def save(heading, name="mine.py"):
        section = PAGE.read_text().split(f"\n## {heading}\n")[1].split("\n## ")[0]
        path = tmp_path / name
        path.write_text("\n".join(re.findall(r"^```python\n(.*?)^```", section, re.MULTILINE | re.DOTALL)))
        return path

    return save
