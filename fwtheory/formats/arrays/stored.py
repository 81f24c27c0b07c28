"""The arrays in a .npy, .npz or .mat file. Nothing is ever unpickled."""

import contextlib
import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np

from fwtheory.exact.arrays import Matrix
from fwtheory.formats.arrays import matlab
from fwtheory.formats.limits import MOST_BINARY_BYTES
from fwtheory.formats.sizes import Shape, check_shape
from fwtheory.formats.text import located
from fwtheory.runtime.errors import InputError

# By name, and under "" where the file is one array. An entry is an array, a sparse matrix, or else the
# InputError that says why it is neither, which matters only if that entry is needed.
Arrays: TypeAlias = dict[str, Any]

_PICKLED = "holds pickled objects, which are never loaded; save an array of numbers"
_UNREAD = {
    (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"): "is a pickle, which is never loaded",
    (b"Octave-1-",): "is in Octave's own binary format",
    (b"\x89HDF", b"HDF5-based Julia"): "is an HDF5 file",
    (b"PAR1", b"ARROW1"): "is a Parquet or Arrow file",
    (b"\xd0\xcf\x11\xe0",): "is a workbook",
}


def stored_arrays(content: bytes, where: str) -> Arrays | None:
    """None for a file that is none of these formats, and so may be text."""
    with located(where):
        for marks, cause in _UNREAD.items():
            if content.startswith(marks):
                raise InputError(f"{cause}; save it as CSV, .npy or .npz, or as .mat with the option -v7")
        if content.startswith(np.lib.format.MAGIC_PREFIX):
            with _damage("is damaged, or cut short"):
                return {"": _npy(content)}
        if content.startswith(b"PK\3\4"):
            with _damage("is damaged, or is a workbook or another archive that is not .npz"):
                return _npz(content)
        if matlab.is_matlab(content):
            with _damage("is a damaged MATLAB file, or one cut short"):
                return matlab.variables(content)
    return None


def is_sparse(value: object) -> bool:
    return hasattr(value, "toarray") and hasattr(value, "nnz")


def dense(value: Any, where: str) -> Matrix:
    """An array, a sparse matrix or an entry of `Arrays`, as an array within the limit on size."""
    if isinstance(value, InputError):
        raise InputError(f"{where}: {value}")
    if not is_sparse(value):
        try:
            value = np.asarray(value)
        except (TypeError, ValueError, RuntimeError) as error:
            raise InputError(f"{where}: is no array of numbers: {' '.join(str(error).split())}") from None
    check_shape(value.shape, Shape(), where)
    return value.toarray() if is_sparse(value) else value


def require_real(array: Matrix, where: str) -> None:
    if array.dtype.kind not in "fiub":
        raise InputError(f"{where}: holds values of type {array.dtype}, and not real numbers")


@contextlib.contextmanager
def _damage(cause: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception:  # these libraries raise errors of many kinds on a damaged file
        raise InputError(cause) from None


def _npy(content: bytes) -> Matrix | InputError:
    try:
        return np.load(io.BytesIO(content), allow_pickle=False)
    except ValueError as error:
        if "Object arrays" in str(error):
            return InputError(_PICKLED)
        raise


def _npz(content: bytes) -> Arrays:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
        if not members:
            raise InputError(
                "is a workbook, or an archive without arrays; save it as CSV, .npy, .npz or .mat"
            )
        if sum(member.file_size for member in members) > MOST_BINARY_BYTES:
            raise InputError(f"unpacks to more than the limit of {MOST_BINARY_BYTES // 2**20} MB")
        arrays = {member.filename.removesuffix(".npy"): _npy(archive.read(member)) for member in members}
    if {"format", "shape", "data"} <= arrays.keys():
        import scipy.sparse

        matrix = scipy.sparse.load_npz(io.BytesIO(content))
        if hasattr(matrix, "check_format"):  # SciPy trusts the indices, and crashes on wrong ones
            matrix.check_format(full_check=True)
        return {"": matrix}
    return arrays
