"""Two folders are installed inside the package, and lie beside it in a checkout."""

import importlib.util
import sys
from importlib.machinery import ModuleSpec
from pathlib import Path

_ROOT = Path(__file__).parents[2]
_FOLDERS = {"fwtheory.bounds": _ROOT / "bounds", "fwtheory.properties": _ROOT / "properties"}


class _Finder:
    @staticmethod
    def find_spec(name: str, *_: object) -> ModuleSpec | None:
        if name not in _FOLDERS:
            return None
        return importlib.util.spec_from_file_location(name, _FOLDERS[name] / "__init__.py")


def adopt_folders() -> None:
    """In a checkout, makes them import under their installed names, and before any installed copy."""
    if (_ROOT / "bounds" / "problems").is_dir():
        sys.meta_path.insert(0, _Finder)
