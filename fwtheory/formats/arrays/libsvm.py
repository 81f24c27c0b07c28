"""LIBSVM files, through scikit-learn. Each line is a label, and then index:value for each feature."""

import io
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from fwtheory.exact.arrays import Vector
from fwtheory.formats.sizes import Shape, check_sparse_shape
from fwtheory.formats.text import located, plain_signs, quoted
from fwtheory.objectives.sparse import Sparse
from fwtheory.runtime.errors import InputError

_NUMBER = r"[-+]?+(?:\d++\.?+\d*+|\.\d++)(?:[eE][-+]?+\d++)?+"
_EXAMPLE = rf"{_NUMBER}(?:[ \t]++qid:\d++)?+(?:[ \t]++\d{{1,9}}+:{_NUMBER})*+"
_LINES = re.compile(rf"(?:[ \t]*+(?:{_EXAMPLE})?+[ \t]*+(?:#[^\n]*+)?+\n)*+", re.ASCII)
# A time of day has a leading zero or a second colon.
_BEGINNING = re.compile(
    r"^[ \t]*[-+−]?[\d.,][\d.,eE+-]*[ \t]+(qid:\d+[ \t]+)?"
    r"(0|[1-9]\d*):[-+−]?[\d.,][\d.,eE+-]*([ \t]+\d+:|[ \t]*(#|$))",
    re.MULTILINE,
)


@dataclass(frozen=True)
class Features:
    """A sparse matrix from a file that does not say how many columns of zeros end it."""

    matrix: Sparse
    has_index_zero: bool

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(self.matrix.shape)

    def widened(self, width: int, notes: list[str]) -> Sparse:
        height, found = self.shape
        if found >= width:
            return self.matrix
        notes.append(
            f"the LIBSVM file's indices are counted from {0 if self.has_index_zero else 1}, and reach"
            f" {found} of the {width} coordinates; the other columns are 0"
        )
        wider = self.matrix.copy()
        wider.resize((height, width))
        return wider


def is_libsvm(text: str) -> bool:
    return bool(_BEGINNING.search(text[:100_000]))


def libsvm_arrays(text: str, where: str) -> dict[str, Any]:
    """By the keys of an objective."""
    text = plain_signs(text) + "\n"
    check_sparse_shape((1, 1), text.count(":"), Shape(), where)
    with located(where):
        matrix, labels, has_index_zero = _loaded(text)
    check_sparse_shape(matrix.shape, matrix.nnz, Shape(), where)
    features = Features(matrix, has_index_zero)
    return {"A": features, "b": labels, "logistic": _signed(features, labels)}


def _loaded(text: str) -> tuple[Sparse, Vector, bool]:
    try:
        from sklearn.datasets import load_svmlight_file
    except ImportError:
        raise InputError("a LIBSVM file needs scikit-learn: pip install 'fwtheory[libsvm]'") from None
    from scipy.sparse import csr_array

    valid = _LINES.match(text)
    assert valid
    if (end := valid.end()) < len(text):
        number, line = text.count("\n", 0, end) + 1, text[end : text.index("\n", end)]
        raise InputError(f"line {number}: expected a label and then pairs such as 3:0.25, in {quoted(line)}")
    try:
        matrix, labels = load_svmlight_file(io.BytesIO(text.encode()), zero_based=True)
    except ValueError as error:
        raise InputError(str(error).rstrip(".")) from None
    has_index_zero = bool((matrix.indices == 0).any())
    return csr_array(matrix if has_index_zero else matrix[:, 1:]), labels, has_index_zero


def _signed(features: Features, labels: Vector) -> Features | InputError:
    """The rows of a logistic loss, in which the greater label is the positive class."""
    classes = np.unique(labels)
    if len(classes) > 2:
        return InputError(f"needs two classes, and the file has {len(classes)} different labels")
    is_positive = labels == classes[-1] if len(classes) == 2 else labels > 0
    signs = np.where(is_positive, -1.0, 1.0)
    return Features(features.matrix.multiply(signs[:, None]).tocsr(), features.has_index_zero)
