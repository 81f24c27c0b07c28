"""Reads a file's bytes and text, in the encodings that editors and spreadsheets write."""

import bz2
import codecs
import contextlib
import gzip
import io
import lzma
import os
import re
import zlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from flint import fmpz

from fwtheory.formats.limits import MOST_BINARY_BYTES, MOST_BYTES
from fwtheory.runtime.errors import InputError

_FIRST_BYTES = 8
# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_PACKINGS: dict[bytes, tuple[str, Callable[..., Any]]] = {
    b"\x1f\x8b": ("gzip", gzip.open),
    **{b"BZh%d1AY" % level: ("bzip2", bz2.open) for level in range(1, 10)},
    b"\xfd7zXZ": ("xz", lzma.open),
}


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(_FIRST_BYTES)
            most = _most_bytes(content)
            if (size := os.fstat(file.fileno()).st_size) <= most:
                content += file.read(max(0, most + 1 - len(content)))
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except ValueError:
        raise InputError(f"{path}: is not a possible file name") from None
    if content.startswith(tuple(_PACKINGS)) and max(size, len(content)) <= most:
        content = _unzipped(content, path)
        most = _most_bytes(content)
    if max(size, len(content)) > most:
        hint = " for text; arrays may be larger as .npy or .npz" if most == MOST_BYTES else ""
        raise InputError(f"{path}: is larger than the limit of {most // 2**20} MB{hint}")
    return content


def _most_bytes(content: bytes) -> int:
    return MOST_BINARY_BYTES if content.startswith((b"\x93NUMPY", b"PK\3\4", b"MATLAB")) else MOST_BYTES


def _unzipped(content: bytes, path: Path) -> bytes:
    name, opened = next(packing for mark, packing in _PACKINGS.items() if content.startswith(mark))
    try:
        with opened(io.BytesIO(content)) as file:
            first = file.read(_FIRST_BYTES)
            return bytes(first + file.read(max(0, _most_bytes(first) + 1 - len(first))))
    except (OSError, EOFError, zlib.error, lzma.LZMAError):
        raise InputError(f"{path}: is a damaged {name} file, or one cut short") from None


def read_text(path: Path) -> str:
    return decode(read_bytes(path), path)


def decode(content: bytes, path: Path) -> str:
    """The text without byte-order marks, and with "\\n" ending its lines."""
    try:
        text = content.decode(_encoding(content))
    except UnicodeDecodeError:
        # A legacy code page. They all agree on digits and signs, so only titles can come out wrong.
        text = content.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError(f"{path}: is not a text file")
    if "\r" in text:
        text = re.sub(r"\r\r*\n?" if "\n" in text else "\r", "\n", text)
    text = text.replace("\ufeff", "").rstrip("\x1a")
    if not text or text.isspace():
        raise InputError(f"{path}: is empty")
    return text


def plain_signs(text: str) -> str:
    """With the minus signs and spaces of a word processor made those that other libraries read."""
    return (
        text if text.isascii() else re.sub("[\u00a0\u202f\u2009]", " ", re.sub("[\u2212\u2013]", "-", text))
    )


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    if content[:2].count(0) == 1:
        return "utf-16-le" if content[0] else "utf-16-be"
    return "utf-8"


@contextlib.contextmanager
def located(where: str) -> Iterator[None]:
    """Puts the place before the message of an InputError from code that does not know it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def listed(names: Sequence[str]) -> str:
    return ", ".join(map(quoted, names[:8])) + ", …" * (len(names) > 8)


def as_text(value: object) -> str:
    """As str(), which refuses an int of more than 4,300 digits."""
    return str(fmpz(value) if type(value) is int else value)


def quoted(text: object) -> str:
    """A piece of the user's input, short enough for a one-line message."""
    whole = as_text(text)
    return repr(whole if len(whole) <= 40 else whole[:37] + "...")
