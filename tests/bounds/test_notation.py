import ast
from collections import Counter
from pathlib import Path

from fwtheory import bounds, claims, settings


def test_no_two_quantities_share_a_name():
    # SymPy takes them for one symbol, so the report would give one the other's meaning.
    files = [
        file for package in (bounds, claims, settings) for file in Path(package.__file__).parent.rglob("*.py")
    ]
    nodes = (node for file in files for node in ast.walk(ast.parse(file.read_text())))
    calls = (node for node in nodes if isinstance(node, ast.Call) and ast.unparse(node.func) == "quantity")
    names = Counter(ast.unparse(call.args[0]) for call in calls)
    assert len(names) > 50
    assert [name for name, count in names.items() if count > 1] == []
