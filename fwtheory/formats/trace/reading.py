"""Reads a recorded run, from a file of any format or from Python."""

import os
import re
from pathlib import Path
from typing import Any

import numpy as np

from fwtheory.exact.arrays import Vector
from fwtheory.formats.arrays.matrix_market import is_matrix_market, matrix_market
from fwtheory.formats.arrays.octave import octave_variables
from fwtheory.formats.arrays.stored import stored_arrays
from fwtheory.formats.json_file import parse_json
from fwtheory.formats.recording import RecordedTrace
from fwtheory.formats.sizes import check_trace_entries, check_trace_unread
from fwtheory.formats.text import decode, read_bytes
from fwtheory.formats.trace.from_data import trace_of_arrays, trace_of_data
from fwtheory.formats.trace.from_table import trace_of_text
from fwtheory.runtime.errors import InputError

_REMARKS = r"(?:\s*+(?:#|//|```)[^\n]*+)*+\s*+"
_JSON = re.compile(_REMARKS + r"(\{|\[\s*\{|\[\s*\[\s*\[|\[\s*\[[^\]]*\]\s*,)")
_JSON_LINES = re.compile(_REMARKS + r"(\{[^\n]*\},?|\[[^\n]*\])[ \t]*\n\s*[{\[]")
_JSON_LINES_SUFFIXES = (".jsonl", ".ndjson")


def load_trace(source: object, dim: int, *, start: Vector | None = None) -> RecordedTrace:
    """From a path, or from an array, a list of rows or records, or a mapping such as {"t": …, "x": …}.

    `start` only settles whether a first row 0, 1, … is an iterate or a header.
    """
    if isinstance(source, np.lib.npyio.NpzFile):
        return trace_of_arrays(_members(source), "trace", dim)
    if not isinstance(source, str | os.PathLike):
        return trace_of_data(source, "trace", dim)
    path, where = Path(source), str(source)
    content = read_bytes(path)
    if (arrays := stored_arrays(content, where)) is not None:
        del content
        return trace_of_arrays(arrays, where, dim)
    text = decode(content, path)
    del content
    if is_matrix_market(text):
        return trace_of_arrays({"x": matrix_market(text, where)}, where, dim)
    check_trace_unread(text, where)
    trace = _of_any_text(text, path, where, dim, start)
    check_trace_entries(len(trace) * (dim if trace.points else len(trace.values)), where)
    return trace


def _of_any_text(text: str, path: Path, where: str, dim: int, start: Vector | None) -> RecordedTrace:
    suffix = path.suffix.lower()
    # One matrix from Octave is a table like any other, whose digits tell its precision.
    if (text.count("\n# name: ") > 1 or suffix == ".mat") and (arrays := octave_variables(text)) is not None:
        return trace_of_arrays(arrays, where, dim)
    if suffix not in (".json", *_JSON_LINES_SUFFIXES) and not _JSON.match(text):
        return trace_of_text(text, where, dim, start)
    try:
        data = _json(text, path)
    except InputError:
        if '"' in text or "json" in suffix:
            raise
        return trace_of_text(text, where, dim, start)  # what Python prints
    return trace_of_data(data, where, dim)


def _members(archive: np.lib.npyio.NpzFile) -> dict[str, Any]:
    members = {}
    for name in archive:
        try:
            members[name] = archive[name]
        except ValueError:  # pickled objects
            continue
    return members


def _json(text: str, path: Path) -> Any:
    """Numbers stay text, so that their digits can be counted."""
    if not (match := _JSON_LINES.match(text)) or match[1].count("[") != match[1].count("]"):
        data = parse_json(text, str(path), numbers="text")
        return [data] if path.suffix.lower() in _JSON_LINES_SUFFIXES and _is_record(data) else data
    return [
        parse_json(line.rstrip(", \t"), str(path), numbers="text", first_line=number)
        for number, line in enumerate(text.split("\n"), start=1)
        if not re.fullmatch(_REMARKS, line)
    ]


def _is_record(data: Any) -> bool:
    return isinstance(data, dict) and isinstance(data.get("x"), list) and list not in map(type, data["x"])
