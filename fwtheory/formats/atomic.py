"""Writes a file whole or not at all."""

import contextlib
import json
import os
import re
import secrets
import shutil
from pathlib import Path
from typing import Any

from fwtheory.runtime.errors import InputError

_DRAFT = re.compile(r"\.fwtheory-[0-9a-f]{16}\.tmp")


def write_text(path: Path, text: str, *, durable: bool = True) -> None:
    """Without `durable`, it does not wait for the disk, which suits a file that can be made again."""
    write_bytes(path, text.encode(errors="backslashreplace"), durable=durable)


def write_bytes(path: Path, content: bytes, *, durable: bool = True) -> None:
    draft = path.with_name(f".fwtheory-{secrets.token_hex(8)}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("xb") as file:
            file.write(content)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        if path.is_file():
            shutil.copymode(path, draft)
        draft.replace(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def remove_drafts(folder: Path) -> None:
    """Clears what a killed process left. No other may be writing to the folder."""
    for path in folder.iterdir():
        if _DRAFT.fullmatch(path.name):
            path.unlink(missing_ok=True)


def format_json(data: Any, indent: str = "") -> str:
    """Indented, but with each list of numbers on one line, so that a matrix reads as a matrix."""
    inner = indent + "  "
    if isinstance(data, dict) and data:
        lines = [f"{inner}{format_json(str(key))}: {format_json(item, inner)}" for key, item in data.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(data, list | tuple) and any(
        issubclass(kind, dict | list | tuple) for kind in set(map(type, data))
    ):
        return "[\n" + ",\n".join(inner + format_json(item, inner) for item in data) + f"\n{indent}]"
    return json.dumps(data, ensure_ascii=False, allow_nan=False)
