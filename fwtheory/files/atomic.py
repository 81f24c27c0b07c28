"""Writes a file whole or not at all."""

import contextlib
import json
import os
import secrets
import shutil
from pathlib import Path
from typing import Any

from fwtheory.support.errors import InputError


def write_text(path: Path, text: str) -> None:
    draft = path.with_name(f".fwtheory-{secrets.token_hex(8)}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("x", encoding="utf-8", errors="backslashreplace", newline="") as file:
            file.write(text)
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


def write_json(path: Path, data: Any) -> None:
    write_text(path, format_json(data) + "\n")


def format_json(data: Any, indent: str = "") -> str:
    """Indented, but with each list of numbers on one line, so that a matrix reads as a matrix."""
    inner = indent + "  "
    if isinstance(data, dict) and data:
        lines = [f"{inner}{format_json(str(key))}: {format_json(item, inner)}" for key, item in data.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(data, list | tuple) and any(isinstance(item, dict | list | tuple) for item in data):
        return "[\n" + ",\n".join(inner + format_json(item, inner) for item in data) + f"\n{indent}]"
    return json.dumps(data, ensure_ascii=False, allow_nan=False)
