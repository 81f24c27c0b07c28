"""A witness or a certificate as a reader takes it away, with commands that replay it from any folder."""

import os
import shlex
from pathlib import Path, PurePosixPath
from typing import NamedTuple
from urllib.parse import quote

from fwtheory.claims.results import Result
from fwtheory.formats.atomic import format_json

_LONGEST_EMBEDDED = 60_000


class Download(NamedTuple):
    """`embedded` is the file as a data URL, since a browser only shows a local file that is linked to.

    `command` replays the report's own copy, and `command_for_copy` the download. Either may be empty.
    """

    file: str
    name: str
    embedded: str
    command: str
    command_for_copy: str


def download_of(result: Result, key: str, folder: Path) -> Download | None:
    """`key` is "witness" or "certificate"."""
    content, file = getattr(result, key), getattr(result, f"{key}_file")
    if content is None or not file:
        return None
    text, name = format_json(content) + "\n", PurePosixPath(file).name
    embedded = f"data:application/json,{quote(text, safe='')}" if len(text) <= _LONGEST_EMBEDDED else ""
    # A result has one command, which is the witness's where there is one.
    options = _options(result.replay) if key == "witness" or result.witness is None else None
    if options is None:
        return Download(file, name, embedded, "", "")
    copy = f"./{name}" if name.startswith("-") else name
    commands = (
        shlex.join(["fwtheory", "replay", path, *options]) for path in (str(folder.absolute() / file), copy)
    )
    return Download(file, name, embedded, *commands)


def _options(command: str) -> list[str] | None:
    """What follows the file in a replay command, with whole paths. None for any other command."""
    try:
        words = shlex.split(command)
    except ValueError:
        return None
    if len(words) < 3 or words[:2] != ["fwtheory", "replay"]:
        return None
    return [_with_whole_path(word) for word in words[3:]]


def _with_whole_path(word: str) -> str:
    """Of FILE or FILE:FUNCTION. A report that is redrawn in another folder cannot tell where that file is."""
    names = (word, word.rpartition(":")[0])
    return str(Path.cwd() / word) if any(os.path.isfile(name) for name in names) else word  # noqa: PTH113
