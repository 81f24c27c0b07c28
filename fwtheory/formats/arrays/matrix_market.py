"""Matrix Market files, through SciPy. Its reader passes over stray characters, so the text is checked."""

import io
import re
from typing import Any

from fwtheory.formats.sizes import Shape, check_shape, check_sparse_shape
from fwtheory.formats.text import located, plain_signs, quoted
from fwtheory.runtime.errors import InputError

_BANNER = re.compile(r"%MatrixMarket(?!\w)(.*)", re.IGNORECASE)
_NUMBER = r"[-+]?+(?:\d++\.?+\d*+|\.\d++)(?:[eEdD][-+]?+\d++)?+"
_REMARK = r"[ \t]*+(?:[%#][^\n]*+)?+\n"
_SYMMETRIES = ("general", "symmetric", "skew-symmetric")


def is_matrix_market(text: str) -> bool:
    return bool(_BANNER.search(text[:2000]))


def matrix_market(text: str, where: str) -> Any:
    """A sparse matrix, or an array where the file lists every entry."""
    import scipy.io

    text = plain_signs(text) + "\n"
    banner = _BANNER.search(text)
    assert banner
    with located(where):
        layout, field, symmetry = _kind(banner[1])
        sizes, begin = _sizes(text, banner.end(), 3 if layout == "coordinate" else 2)
    if layout == "coordinate":
        check_sparse_shape(sizes[:2], sizes[2], Shape(), where)
    else:
        check_shape(sizes, Shape(), where)
    with located(where):
        if not sizes[0] or not sizes[1]:
            raise InputError("is empty")
        if symmetry != "general" and sizes[0] != sizes[1]:
            raise InputError(f"is {sizes[0]} by {sizes[1]}, and so cannot be {symmetry}")
        body = _entries(text, begin, layout, field)
        _check_count(body.count("\n"), sizes, symmetry)
        head = f"%%MatrixMarket matrix {layout} {field} {symmetry}\n{' '.join(map(str, sizes))}\n"
        try:
            matrix = scipy.io.mmread(io.BytesIO((head + body).encode()))
        except (ValueError, OverflowError) as error:
            cause = re.sub(r"^Line (\d+)", lambda match: f"entry {int(match[1]) - 2}", str(error))
            raise InputError(f"{cause.rstrip('.').lower()}; rows and columns count from 1") from None
        if layout == "coordinate" and symmetry != "general" and matrix.tocsr().nnz < matrix.nnz:
            raise InputError(
                f"is called {symmetry} and has an entry twice; list one triangle, or say general"
            )
    return matrix


def _kind(banner: str) -> tuple[str, str, str]:
    words = banner.lower().split()
    if len(words) != 4 or words[0] != "matrix" or words[1] not in ("coordinate", "array"):
        raise InputError("expected a first line such as %%MatrixMarket matrix coordinate real general")
    _, layout, field, symmetry = words
    if (
        field not in ("real", "double", "integer", "unsigned-integer", "pattern")
        or symmetry not in _SYMMETRIES
    ):
        raise InputError(f"is a {quoted(f'{field} {symmetry}')} matrix, and only real ones are read")
    return layout, ("pattern" if field == "pattern" and layout == "coordinate" else "real"), symmetry


def _sizes(text: str, begin: int, count: int) -> tuple[tuple[int, ...], int]:
    """With the place at which the entries begin."""
    numbers = r"[ \t]++".join([r"(\d{1,18})"] * count)
    match = re.compile(rf"(?:{_REMARK})*+[ \t]*+{numbers}{_REMARK}", re.ASCII).match(text, begin)
    if not match:
        wanted = "rows, columns and entries" if count == 3 else "rows and columns"
        raise InputError(f"expected the numbers of {wanted} in the first line after the comments")
    return tuple(map(int, match.groups())), match.end()


def _entries(text: str, begin: int, layout: str, field: str) -> str:
    """One in each line, and nothing else."""
    parts = {"a row": r"\d++", "a column": r"\d++"} if layout == "coordinate" else {}
    if field != "pattern":
        parts["a number such as -1.5e-3"] = _NUMBER
    entry = r"[ \t]++".join(parts.values())
    valid = re.compile(rf"(?:[ \t]*+(?:{entry})?+{_REMARK})*+", re.ASCII).match(text, begin)
    assert valid
    if (end := valid.end()) < len(text):
        number, line = text.count("\n", 0, end) + 1, text[end : text.index("\n", end)]
        raise InputError(f"line {number}: expected {', '.join(parts)}, and found {quoted(line)}")
    body = text[begin - 1 :]
    if "%" in body or "#" in body:
        body = re.sub(r"[%#].*", "", body)
    body = re.sub(r"\n\s+", "\n", body)[1:]
    return body.lower().replace("d", "e").replace("+", "")


def _check_count(found: int, sizes: tuple[int, ...], symmetry: str) -> None:
    rows, columns = sizes[:2]
    in_array = {"general": rows * columns, "symmetric": rows * (rows + 1) // 2}
    expected = sizes[2] if len(sizes) == 3 else in_array.get(symmetry, rows * (rows - 1) // 2)
    if found != expected:
        raise InputError(f"has {found} entries, and its sizes announce {expected}")
