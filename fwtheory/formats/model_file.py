"""The constraints of a linear program in an MPS or LP file, through HiGHS's reader."""

import re
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from fwtheory.exact.arrays import Matrix
from fwtheory.formats.limits import MOST_COORDINATES, MOST_DENSE_COORDINATES, MOST_ROWS
from fwtheory.formats.sizes import Shape, check_shape
from fwtheory.formats.text import listed, located, plain_signs, quoted
from fwtheory.runtime.errors import InputError

_MPS = re.compile(r"^ROWS[ \t]*$(?s:.*)^COLUMNS[ \t]*$", re.MULTILINE)
_LP = re.compile(r"^[ \t]*(m(in|ax)(imi[sz]e|imum)?|subject to|such that)\b", re.IGNORECASE | re.MULTILINE)
_COMMENTS = {".mps": r"^\*.*", ".lp": r"\\.*"}
_LAST_WORD = {".mps": "ENDATA", ".lp": "End"}
_NUMBER = re.compile(r"[-+]?((\d+\.?\d*|\.\d+)([ed][-+]?\d+)?|inf(inity)?)", re.IGNORECASE | re.ASCII)
_BOUNDS_WITH_A_NUMBER = ("UP", "LO", "FX", "LI", "UI")
# HiGHS drops a coefficient below the first and refuses one above the second. These are its widest settings.
_OPTIONS = {"small_matrix_value": 1e-12, "large_matrix_value": np.inf, "log_to_console": False}
# What HiGHS warns of without changing the set.
_HARMLESS = re.compile(r"switching to fixed format|inconsistent bounds|Hessian|name.*space", re.IGNORECASE)


def model_suffix(text: str, path: Path) -> str | None:
    """.mps or .lp, by the content or else by the name. None for any other file."""
    if text.lstrip().startswith("{"):
        return None
    if _MPS.search(text):
        return ".mps"
    named = [suffix for suffix in map(str.lower, path.suffixes) if suffix in _LAST_WORD]
    if named:
        return named[-1]
    return ".lp" if _LP.search(text) else None


def model_system(text: str, path: Path, notes: list[str]) -> dict[str, Any]:
    """The set in the terms of SciPy's linprog."""
    suffix = model_suffix(text, path)
    assert suffix
    with located(str(path)):
        model = _read(_checked(text, suffix), suffix)
        names = list(model.col_names_)
        discrete = [name for name, kind in zip(names, model.integrality_, strict=False) if int(kind)]
        if discrete:
            raise InputError(
                f"has integer or semi-continuous variables ({listed(discrete)}), so its set is not convex;"
                " to use the relaxation, save it with continuous ones"
            )
        if not names:
            raise InputError("has no variables")
    system = _system(model, str(path))
    notes.append(f"{path.name}: the coordinates are {listed(names)}; the file's own objective is not used")
    return system


def _checked(text: str, suffix: str) -> str:
    """HiGHS reads a file that is cut short, and the first digits of a mistyped number, without a word."""
    text = re.sub(_COMMENTS[suffix], "", plain_signs(text), flags=re.MULTILINE)
    end = re.search(rf"^[ \t]*{_LAST_WORD[suffix]}[ \t]*$", text, re.IGNORECASE | re.MULTILINE)
    if not end:
        raise InputError(f"has no line {_LAST_WORD[suffix]}, so it is cut short, or is no {suffix} file")
    text = text[: end.end()] + "\n"
    if suffix == ".mps":
        _check_mps_numbers(text)
    elif comma := re.search(r"(?<![^\s<>=:+-])\d+,\d+", text):
        number = text.count("\n", 0, comma.start()) + 1
        raise InputError(f"line {number}: {quoted(comma[0])} is not a number such as -1.5e-3")
    return text


def _check_mps_numbers(text: str) -> None:
    section = ""
    for number, line in enumerate(text.split("\n"), start=1):
        words = line.split()
        if len(words) == 1 and not line[0].isspace():
            section = words[0].upper()
        elif words and "'MARKER'" not in words:
            for word in _mps_numbers(section, words):
                if not _NUMBER.fullmatch(word):
                    raise InputError(f"line {number}: {quoted(word)} is not a number such as -1.5e-3")


def _mps_numbers(section: str, words: list[str]) -> list[str]:
    """The words of a line that must be numbers. In the fixed format a name may have spaces."""
    if section == "BOUNDS":
        return words[-1:] if words[0] in _BOUNDS_WITH_A_NUMBER else []
    if section not in ("COLUMNS", "RHS", "RANGES") or words[0] in ("QSECTION", "QCMATRIX", "CSECTION"):
        return []
    has_two = len(words) >= 4 and re.match(r"[-+]?\.?\d", words[-3])
    return [words[-3], words[-1]] if has_two else words[-1:]


def _read(text: str, suffix: str) -> Any:
    try:
        import highspy
    except ImportError:
        raise InputError("an MPS or LP file needs highspy: pip install 'fwtheory[lp]'") from None

    with tempfile.TemporaryDirectory() as folder:
        copy, log = Path(folder) / f"model{suffix}", Path(folder) / "log"
        copy.write_text(text, encoding="utf-8")
        reader = highspy.Highs()  # type: ignore[no-untyped-call]
        for option, value in (_OPTIONS | {"log_file": str(log)}).items():
            reader.setOptionValue(option, value)
        status = reader.readModel(str(copy))
        reader.setOptionValue("log_file", "")
        remarks = re.findall(r"^(?:WARNING|ERROR): *(.*)", log.read_text(errors="replace"), re.MULTILINE)
    # A warning means that it left something out, and the set would not be the file's.
    causes = [remark for remark in remarks if not _HARMLESS.search(remark)]
    if causes or status == highspy.HighsStatus.kError:
        cause = next((each for each in causes if folder not in each), "its syntax is not understood")
        kind = "an MPS file" if suffix == ".mps" else "an LP file in CPLEX's format"
        raise InputError(f"cannot be read as {kind} with linear constraints: {' '.join(cause.split())}")
    return reader.getLp()


def _system(model: Any, where: str) -> dict[str, Any]:
    from scipy.sparse import csc_array, vstack

    shape, stored = (model.num_row_, model.num_col_), model.a_matrix_
    check_shape(shape, Shape(MOST_ROWS, MOST_COORDINATES), where)
    matrix = csc_array((stored.value_, stored.index_, stored.start_), shape=shape).tocsr()
    lower, upper = np.array(model.row_lower_), np.array(model.row_upper_)
    is_equality = lower == upper
    above, below = (np.flatnonzero(np.isfinite(ends) & ~is_equality) for ends in (upper, lower))
    system = {"bounds": _written(np.column_stack([model.col_lower_, model.col_upper_]))}
    if count := len(above) + len(below):
        check_shape((count, shape[1]), Shape(MOST_ROWS, MOST_DENSE_COORDINATES), where)
        system["A_ub"] = _written(vstack([matrix[above], -matrix[below]]).toarray())
        system["b_ub"] = _written(np.concatenate([upper[above], -lower[below]]))
    if is_equality.any():
        system["A_eq"] = _written(matrix[np.flatnonzero(is_equality)].toarray())
        system["b_eq"] = _written(upper[is_equality])
    return system


def _written(numbers: Matrix) -> Any:
    """Whole numbers become integers, so that nothing takes them as rounded."""
    is_whole = (numbers == np.round(numbers)) & (abs(numbers) < 2**53)
    written = np.where(is_whole, numbers, 0).astype(np.int64).astype(object)
    written[~is_whole] = numbers[~is_whole]
    return written.tolist()
