"""The variables of a .mat file in MATLAB's binary form."""

import io
import re
import struct
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from fwtheory.formats.limits import MOST_BINARY_BYTES, MOST_NESTING
from fwtheory.runtime.errors import InputError

_HEADER_BYTES = 128
_MATRIX, _COMPRESSED = 14, 15
_DATA_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CELL, _STRUCT, _OBJECT, _SPARSE, _LAST_NUMERIC = 1, 2, 3, 5, 15
_IS_COMPLEX = 0x800


def is_matlab(content: bytes) -> bool:
    return (
        content[124:_HEADER_BYTES] in (b"\0\1IM", b"\1\0MI")
        or content.startswith(b"MATLAB ")
        or _is_old(content)
    )


def _is_old(content: bytes) -> bool:
    """Format 4 has no mark. It begins with a type, a shape, a flag, and a name after its length."""
    match = re.match(rb"(?s)[\0-\x34]\0{3}.{8}[\0\1]\0{3}(.)\0{3}([A-Za-z]\w*\0)", content[:100])
    return bool(match and match[1][0] == len(match[2]))


def variables(content: bytes) -> dict[str, Any]:
    """The fields of a structure are named as in `history.x`."""
    return dict(part for name, value in loaded(content).items() for part in _flattened(name, value))


def loaded(content: bytes) -> dict[str, Any]:
    """As from SciPy's loadmat. Where damage would crash that, this raises an exception of any kind."""
    import scipy.io

    if content.startswith(b"MATLAB 7.3"):
        raise InputError("is in MATLAB's format 7.3, which is HDF5; save it with the option -v7")
    if _is_old(content):
        return dict(scipy.io.loadmat(io.BytesIO(content)))
    order = {b"IM": "<", b"MI": ">"}[content[126:_HEADER_BYTES]]
    found: dict[str, Any] = {}
    room = MOST_BINARY_BYTES
    for kind, body in _elements(memoryview(content)[_HEADER_BYTES:], order):
        if kind == _COMPRESSED:
            stream = zlib.decompressobj()
            unpacked = stream.decompress(body, room + 1)
            if (room := room - len(unpacked)) < 0:
                raise InputError(f"unpacks to more than the limit of {MOST_BINARY_BYTES // 2**20} MB")
            if not stream.eof:
                raise EOFError
            kind, body = next(_elements(memoryview(unpacked), order))
        if plain := _without_objects(kind, body, order, 0):
            alone = b"".join([content[:_HEADER_BYTES], struct.pack(f"{order}II", kind, len(plain)), plain])
            found |= scipy.io.loadmat(io.BytesIO(alone))
    return {name: value for name, value in found.items() if not name.startswith("__")}


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    position = 0
    while position < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, position)
        if kind >> 16:  # up to four bytes, packed into the tag
            yield kind & 0xFFFF, data[position + 4 : position + 4 + min(kind >> 16, 4)]
            position += 8
            continue
        if position + 8 + size > len(data):
            raise EOFError
        yield kind, data[position + 8 : position + 8 + size]
        position += 8 + size + (0 if kind == _COMPRESSED else -size % 8)


def _without_objects(kind: int, body: memoryview, order: str, depth: int) -> memoryview:
    """With each object and function handle made empty. Raises on damage, on which SciPy would crash."""
    if kind != _MATRIX or depth > MOST_NESTING:
        raise ValueError
    if not body:
        return body
    parts = list(_elements(body, order))
    flags = struct.unpack_from(f"{order}I", parts[0][1])[0]
    family = flags & 0xFF
    if family > _LAST_NUMERIC or family == _OBJECT:
        return body[:0]
    count = {_CELL: 3, _STRUCT: 5, _SPARSE: 6}.get(family, 4)
    count += bool(flags & _IS_COMPLEX and family > _STRUCT)
    if len(parts[0][1]) != 8 or len(parts) < count or any(tag not in _DATA_TYPES for tag, _ in parts[:count]):
        raise ValueError
    shape = np.frombuffer(parts[1][1], f"{order}i4")
    if len(shape) < 2 or (family != _SPARSE and shape.prod(dtype=float) > max(len(body), 1000)):
        raise ValueError
    members = [_without_objects(*part, order, depth + 1) for part in parts[count:]]
    if all(new is old for new, (_, old) in zip(members, parts[count:], strict=True)):
        return body
    rebuilt = bytearray()
    for tag, data in [*parts[:count], *((_MATRIX, member) for member in members)]:
        rebuilt += struct.pack(f"{order}II", tag, len(data)) + data + bytes(-len(data) % 8)
    return memoryview(rebuilt)


def _flattened(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if hasattr(value, "check_format"):
        value.check_format(full_check=True)
    if value.dtype.names:
        for field in value.dtype.names:
            column = value[field]
            yield from _flattened(f"{name}.{field}", column.item() if column.size == 1 else column)
    elif not value.dtype.hasobject:
        yield name, value
    else:
        yield name, stacked(list(value.flat))


def stacked(cells: list[Any]) -> Any:
    """A cell array, with a row for each cell. Empty cells at its end were set aside and not used."""
    while cells and isinstance(cells[-1], np.ndarray) and not cells[-1].size:
        cells = cells[:-1]
    if cells and all(hasattr(cell, "nnz") for cell in cells) and len({cell.shape for cell in cells}) == 1:
        import scipy.sparse

        for cell in cells:
            if hasattr(cell, "check_format"):
                cell.check_format(full_check=True)
        return scipy.sparse.vstack([cell.reshape((1, -1)) for cell in cells])
    if all(isinstance(cell, np.ndarray) for cell in cells) and len({cell.shape for cell in cells}) == 1:
        return np.array([np.squeeze(cell) for cell in cells])
    return InputError("is a cell array, and not of arrays with one shape")
