"""Tells the files in a report's folder that fwtheory wrote from those that it must leave alone."""

import hashlib
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from fwtheory.formats.atomic import write_text
from fwtheory.runtime.errors import InputError

INDEX, RESULTS, CHECKSUMS = "index.html", "results.json", "fwtheory.sha256"
# Counterexamples and proofs outlive their run. All else goes with its page.
EVIDENCE = ("witnesses", "certificates")
SUBFOLDERS = ("pages", "figures", "data", *EVIDENCE)

_NAME = rf"(?:{'|'.join(SUBFOLDERS)})/[\w-][\w.-]*"
_CHECKSUM_LINE = re.compile(rf"([0-9a-f]{{64}})  ({_NAME}|{INDEX}|{RESULTS})", re.ASCII)
_LINK = re.compile(rf'href="(?:\.\./)?({_NAME})[#"]', re.ASCII)
_OUR_HEAD = re.compile(
    r'\s*<!doctype html>\s*<html lang="en">\s*<head>(\s*<meta [^>]*>){2}\s*'
    r'<meta name="generator" content="fwtheory '
)
_DOCUMENT_KEYS = {"format", "verdict", "kind", "version", "results"}
# A copy of a folder stamps its files in any order, within about this many seconds.
_COPYING_TIME = 0.1


class OwnFiles:
    """The files that are still as fwtheory wrote them. Their checksums are kept beside them."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        listed = self._listed()
        self._ours = {name: digest for digest, name in listed if _digest(self.read(name)) == digest}
        page = self.read(INDEX).decode(errors="replace")
        is_listed = CHECKSUMS in page and any(name == INDEX for _, name in listed)
        if not is_listed and _OUR_HEAD.match(page):
            self._ours |= {name: _digest(self.read(name)) for name in self._unlisted()}

    @property
    def ours(self) -> list[str]:
        return list(self._ours)

    def is_free(self, name: str) -> bool:
        """Whether writing this file would lose nothing of the user's."""
        path = self.folder / name
        return not path.is_symlink() and (name in self._ours or not path.exists())

    def read(self, name: str) -> bytes:
        """Empty for what is not a readable, ordinary file."""
        path = self.folder / name
        try:
            return path.read_bytes() if path.is_file() and not path.is_symlink() else b""
        except OSError:
            return b""

    def read_json(self, name: str) -> Any:
        try:
            return json.loads(self.read(name))
        except (ValueError, RecursionError):
            return None

    def write(self, files: dict[str, str], *, durable: bool) -> None:
        """The checksums go first, so that a run which is killed on the way leaves no stranger behind."""
        digests = {name: _digest(text.encode(errors="backslashreplace")) for name, text in files.items()}
        self._save({*self._ours.items(), *digests.items()})
        for name, text in files.items():
            write_text(self.folder / name, text, durable=durable)
        self._ours |= digests
        self._save(set(self._ours.items()))

    def remove(self, name: str) -> None:
        (self.folder / name).unlink(missing_ok=True)
        del self._ours[name]

    def _save(self, entries: set[tuple[str, str]]) -> None:
        write_text(
            self.folder / CHECKSUMS, "".join(f"{digest}  {name}\n" for name, digest in sorted(entries))
        )

    def _listed(self) -> list[tuple[str, str]]:
        path = self.folder / CHECKSUMS
        lines = self.read(CHECKSUMS).decode(errors="replace").splitlines()
        matches = [match for line in lines if (match := _CHECKSUM_LINE.fullmatch(line))]
        if len(matches) < len(lines) or path.is_symlink() or (path.exists() and not path.is_file()):
            raise not_ours(path)
        return [(match[1], match[2]) for match in matches]

    def _unlisted(self) -> Iterator[str]:
        """The files of a report that has no checksums, as the first release wrote it."""
        yield INDEX
        yield from self._linked(INDEX)
        results = self.read_json(RESULTS)
        if isinstance(results, dict) and set(results) >= _DOCUMENT_KEYS and self._precedes(RESULTS, INDEX):
            yield RESULTS

    def _precedes(self, name: str, page: str) -> bool:
        """A page is written last, so a newer file is the user's work."""
        return (self.folder / name).stat().st_mtime <= (self.folder / page).stat().st_mtime + _COPYING_TIME

    def _linked(self, page: str) -> Iterator[str]:
        for name in set(_LINK.findall(self.read(page).decode(errors="replace"))):
            if self.read(name) and self._precedes(name, page):
                yield name
                if page == INDEX and name.startswith("pages/"):
                    yield from self._linked(name)


def not_ours(path: Path) -> InputError:
    cause = "is a link" if path.is_symlink() else "was not written by fwtheory, or has been changed since"
    return InputError(f"{path}: {cause}, so it is not replaced; move it, or choose another folder")


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest() if content else ""
