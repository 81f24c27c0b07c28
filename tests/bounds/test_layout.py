import ast
from collections import Counter
from pathlib import Path

from fwtheory import bounds, claims


def test_no_two_quantities_share_a_name():
    # SymPy takes them for one symbol, so the report would give one the other's meaning.
    files = [file for package in (bounds, claims) for file in Path(package.__file__).parent.rglob("*.py")]
    nodes = (node for file in files for node in ast.walk(ast.parse(file.read_text())))
    calls = (node for node in nodes if isinstance(node, ast.Call) and ast.unparse(node.func) == "quantity")
    names = Counter(call.args[0].value for call in calls if isinstance(call.args[0], ast.Constant))
    assert len(names) > 50
    assert [name for name, count in names.items() if count > 1] == []


def test_a_file_that_states_claims_neither_draws_nor_computes():
    machinery = (
        "hypothesis",
        "flint",
        "numpy",
        "fwtheory.strategies",
        "fwtheory.exact",
        "fwtheory.claims.frames",
    )
    # Machinery lies in shared/, and in the folders inside each source's.
    files = [file for file in Path(bounds.__file__).parent.glob("*/*.py") if file.parent.name != "shared"]
    nodes = [node for file in files for node in ast.walk(ast.parse(file.read_text()))]
    imported = {node.module or "" for node in nodes if isinstance(node, ast.ImportFrom)}
    imported |= {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    assert "sympy" in imported
    assert [name for name in imported if name.startswith(machinery)] == []
