"""Code from outside the package: files that the user names, and modules behind an entry point.

An extension declares what a file of the package would, such as `CLAIMS` or `METHODS`. Code runs only
from here, and only for a call or a command line that names it.
"""

import contextlib
import functools
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

from fwtheory.runtime.errors import InputError

_Table = TypeVar("_Table")
ENTRY_POINT_GROUP = "fwtheory.extensions"

# By the file's full path and its text. A file that is named twice runs once, and an edited one again.
_already_run: dict[tuple[Path, bytes], ModuleType] = {}
# By the path as the user wrote it.
_loaded: dict[Path, ModuleType] = {}
_cache_clearers: list[Callable[[], None]] = []


def load_file(path: Path) -> ModuleType:
    """Runs a user's Python file. What it declares counts only within `loading`."""
    if path.suffix != ".py" or not path.is_file():
        raise InputError(f"{path}: not a Python file")
    try:
        source = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    key = (path.resolve(), source)
    if key not in _already_run:
        _already_run[key] = _run(path, source)
    return _already_run[key]


def _run(path: Path, source: bytes) -> ModuleType:
    origin = path.resolve()
    module = ModuleType(f"fwtheory_loaded_{len(_already_run)}_{path.stem.replace('.', '_')}")
    module.__file__ = str(origin)
    sys.modules[module.__name__] = module  # where pickle and dataclasses look for it
    if str(origin.parent) not in sys.path:
        sys.path.append(str(origin.parent))  # last, so that its neighbours import and hide nothing
    try:
        with contextlib.redirect_stdout(sys.stderr):  # a file that prints must not spoil the JSON
            exec(compile(source, origin, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(origin)]
        place = f"line {lines[-1]}: " if lines else ""
        raise InputError(f"{path}: {place}{type(error).__name__}: {error}") from error
    return module


def names_code(text: object) -> bool:
    """Whether it has the form FILE.py:NAME."""
    return isinstance(text, str) and text.rpartition(":")[0].endswith(".py")


def load_named(text: str) -> Any:
    """What FILE.py:NAME names."""
    if not names_code(text):
        raise InputError(f"{text}: expected FILE.py:NAME")
    file, _, name = text.rpartition(":")
    module = load_file(Path(file))
    if not hasattr(module, name):
        raise InputError(f"{file}: defines no {name!r} at its top level")
    return getattr(module, name)


@contextlib.contextmanager
def loading(files: Iterable[Path]) -> Iterator[None]:
    """Within this, what these files declare stands beside the package's own."""
    before = dict(_loaded)
    try:
        for path in files:
            module = load_file(path)
            if module not in _loaded.values():
                _loaded[path] = module
                _forget_tables()  # now, since the next file may use what this one adds
        yield
    finally:
        if _loaded != before:
            _loaded.clear()
            _loaded.update(before)
            _forget_tables()


def loaded() -> dict[Path, ModuleType]:
    """The files of `--load`."""
    return dict(_loaded)


def modules() -> list[ModuleType]:
    """Every extension: the installed ones, and then the files."""
    return [*installed_modules(), *_loaded.values()]


def offered(attribute: str) -> list[Any]:
    """The value of `attribute` in each extension that has one."""
    return [getattr(module, attribute) for module in modules() if hasattr(module, attribute)]


def cached(build: Callable[[], _Table]) -> Callable[[], _Table]:
    """As `functools.cache`, for a table that extensions add to. It is built again when they change."""
    table = functools.cache(build)
    _cache_clearers.append(table.cache_clear)
    return table


def _forget_tables() -> None:
    for clear in _cache_clearers:
        clear()


@functools.cache
def installed(group: str) -> list[EntryPoint]:
    return sorted(entry_points(group=group), key=lambda entry: entry.name)


@contextlib.contextmanager
def blaming(entry: EntryPoint) -> Iterator[None]:
    """An error within this is put down to that entry point."""
    try:
        yield
    except Exception as error:
        raise InputError(f"the entry point {entry.value} failed to load: {error!r}") from error


_installed: list[ModuleType] | None = None


def installed_modules() -> list[ModuleType]:
    global _installed
    if _installed is not None:
        return _installed
    _installed = []  # an extension that reads a table while it is imported sees those before it
    try:
        for entry in installed(ENTRY_POINT_GROUP):
            with blaming(entry):
                _installed.append(entry.load())
            _forget_tables()
    except InputError:
        _installed = None
        raise
    return _installed
