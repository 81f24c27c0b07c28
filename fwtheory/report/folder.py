"""Opens a report's folder: for one run at a time, and only if nothing of the user's would be lost."""

import contextlib
import fcntl
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from fwtheory.formats.atomic import remove_drafts
from fwtheory.formats.json_file import read_json
from fwtheory.report.ownership import INDEX, RESULTS, SUBFOLDERS, OwnFiles, not_ours
from fwtheory.runtime.errors import InputError


def check_folder(out: str | os.PathLike[str] | None) -> None:
    """Call it before any work. Raises InputError unless a report can be written there. Creates nothing."""
    if out is None:
        return
    if not isinstance(out, str | os.PathLike) or "\0" in os.fspath(out):
        raise InputError(f"out: expected the path of a folder, and found {out!r:.40}")
    folder = Path(out)
    with _as_input_errors(folder):
        check_writable(folder)
        if folder.is_dir():
            with opened(folder):
                pass


@contextlib.contextmanager
def opened(folder: Path, document: dict[str, Any] | None = None) -> Iterator[OwnFiles]:
    """Waits for any other run to finish writing. A results.json that holds `document` may be anyone's."""
    with _as_input_errors(folder):
        check_writable(folder)
        folder.mkdir(parents=True, exist_ok=True)
        with _locked(folder):
            subfolders = [folder / name for name in SUBFOLDERS if os.path.lexists(folder / name)]
            for subfolder in subfolders:
                if subfolder.is_symlink():
                    raise not_ours(subfolder)
                check_writable(subfolder)
            own = OwnFiles(folder)
            if not own.is_free(INDEX):
                raise not_ours(folder / INDEX)
            if not (own.is_free(RESULTS) or _awaits_output(folder / RESULTS) or holds(folder, document)):
                raise not_ours(folder / RESULTS)
            for place in (folder, *subfolders):
                remove_drafts(place)
            yield own


def holds(folder: Path, document: dict[str, Any] | None) -> bool:
    """Whether the folder's results.json is this document already."""
    path = folder / RESULTS
    with contextlib.suppress(InputError):
        return document is not None and path.is_file() and read_json(path, exact=False) == document
    return False


def _awaits_output(path: Path) -> bool:
    """The shell has just made it, for `--json > results.json`."""
    with contextlib.suppress(OSError):
        return not path.lstat().st_size and os.path.samestat(path.lstat(), os.fstat(1))
    return False


def check_writable(folder: Path) -> None:
    existing = next(part for part in (folder, *folder.absolute().parents) if os.path.lexists(part))
    if not existing.is_dir():
        raise InputError(f"{existing}: is {'a file' if existing.exists() else 'a broken link'}, not a folder")
    with _as_input_errors(folder):
        # Permissions do not tell: the disk may be full, or read-only.
        with tempfile.TemporaryFile(dir=existing, buffering=0) as probe:
            probe.write(b"\n")
        if any(len(os.fsencode(part)) > os.pathconf(existing, "PC_NAME_MAX") for part in folder.parts):
            raise InputError(f"{folder}: cannot be written: the name is too long")


@contextlib.contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """The lock is on the folder itself, and ends with the process however that ends."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        with contextlib.suppress(OSError):  # some network file systems have no locks
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        with contextlib.suppress(OSError):  # a forked child may hold a copy of the descriptor
            fcntl.flock(descriptor, fcntl.LOCK_UN)
        os.close(descriptor)


@contextlib.contextmanager
def _as_input_errors(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror}") from None
