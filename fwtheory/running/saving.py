"""Writes iterates as a trace, in the form that the file's name asks for."""

import io
import json
from pathlib import Path

import numpy as np

from fwtheory.exact.arrays import Matrix, floats, is_exact
from fwtheory.problem import FORMAT
from fwtheory.runtime.errors import InputError

_SEPARATORS = {".csv": ",", ".tsv": "\t", ".txt": " "}
SUFFIXES = (*_SEPARATORS, ".json", ".npy")


def check_trace_file(path: Path, problem: Path) -> None:
    """Before the run, so that none is lost at its end."""
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{path}: expected a name that ends in one of {', '.join(SUFFIXES)}")
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(f"{path}: expected a file in a folder that exists")
    if path.exists() and problem.exists() and path.samefile(problem):
        raise InputError(f"{path}: is the problem, which the trace would replace")


def save_trace(points: Matrix, path: Path) -> None:
    unfinished = path.with_name(f".{path.name}.part")
    try:
        unfinished.write_bytes(_content(points, path.suffix.lower()))
        unfinished.replace(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    finally:
        if unfinished.exists():
            unfinished.unlink()


def _content(points: Matrix, suffix: str) -> bytes:
    if suffix == ".npy":
        np.save(stream := io.BytesIO(), floats(points))
        return stream.getvalue()
    if suffix == ".json":
        return json.dumps({"format": FORMAT, "x": points.tolist()}, default=str).encode()
    # A reader takes the digits that it sees for the precision, so even 0.5 gets all of them.
    written = str if is_exact(points) else "{:.16e}".format
    return "".join(_SEPARATORS[suffix].join(map(written, row)) + "\n" for row in points.tolist()).encode()
