"""Checks a saved results document against the types that wrote it."""

import dataclasses
import math
import types
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import (
    Any,
    Literal,
    NotRequired,
    TypedDict,
    Union,
    get_args,
    get_origin,
    get_type_hints,
    is_typeddict,
)

from fwtheory.claims.results import Result, Verdict
from fwtheory.formats.json_file import check_format, read_json
from fwtheory.formats.numbers import kind_of
from fwtheory.formats.text import quoted
from fwtheory.report.names import is_file_in
from fwtheory.runtime.errors import InputError
from fwtheory.runtime.exhibits import Section

_NAMES = {
    bool: "true or false",
    str: "text",
    int: "a whole number",
    float: "a number",
    list: "a list",
    dict: "an object",
}


class _Document(TypedDict):
    verdict: Verdict
    results: list[Result]
    sections: NotRequired[list[Section]]
    kind: NotRequired[str]
    version: NotRequired[str]
    command: NotRequired[str]
    seed: NotRequired[int | None]


class _Curve(TypedDict):
    t: list[float | None]
    actual: list[float | None]
    bound: list[float | None]
    x_scale: Literal["linear", "log"]
    y_scale: Literal["linear", "log"]
    axis: NotRequired[str]
    sense: NotRequired[str]
    run: NotRequired[str]


class _Band(TypedDict):
    t: list[float]
    low: list[float | None]
    middle: list[float | None]
    high: list[float | None]
    tightest: list[float | None]
    runs: NotRequired[list[int]]


class _Slope(TypedDict):
    measured: float
    proven: float
    axes: str
    runs: NotRequired[int]


class _Reason(TypedDict):
    cause: str
    detail: str
    count: int


class _Ledger(TypedDict):
    text: str
    open: int
    reasons: list[_Reason]


class _Line(TypedDict):
    statement: dict[str, str]
    verdict: Verdict
    reason: NotRequired[str]
    ledger: NotRequired[_Ledger]
    checks: NotRequired[int]
    tightness: NotRequired[float | None]
    on_tightest: NotRequired[float | None]


class _Drawn(TypedDict, total=False):
    """The keys of a result that a page computes with."""

    curve: _Curve | None
    band: _Band | None
    slope: _Slope | None
    proof: list[_Line]
    ledgers: list[_Ledger]


def read_results(path: Path) -> dict[str, Any]:
    """Keys that this version does not know are kept, since a later one may add some."""
    document: dict[str, Any] = read_json(path, exact=False)
    check_format(document, str(path))
    _check_finite(document, f"{path}: ")
    _check(document, _Document, f"{path}: ")
    for index, result in enumerate(document["results"]):
        where = f"{path}: results[{index}]"
        _check(result, _Drawn, where)
        name = result.get("witness_file")
        if name and not is_file_in("witnesses", name):
            raise InputError(f"{where}.witness_file: {quoted(name)} is not of the form witnesses/NAME.json")
    return document


def results_of(document: Mapping[str, Any]) -> list[Result]:
    """With defaults for missing fields."""
    known = _fields(Result)[0]
    return [Result(**{key: entry[key] for key in entry if key in known}) for entry in document["results"]]


def _check_finite(value: Any, where: str) -> None:
    if isinstance(value, float) and not math.isfinite(value):
        raise InputError(f"{where}: expected a finite number, and found {value}")
    if isinstance(value, dict):
        for key, entry in value.items():
            _check_finite(entry, f"{where}{'' if where.endswith(' ') else '.'}{key[:40]}")
    elif isinstance(value, list):
        for index, entry in enumerate(value):
            _check_finite(entry, f"{where}[{index}]")


@cache
def _fields(record: Any) -> tuple[dict[str, Any], set[str]]:
    """The type of each field of a TypedDict or a dataclass, and the fields that must be there."""
    if is_typeddict(record):
        return get_type_hints(record), set(record.__required_keys__)
    required = {
        field.name
        for field in dataclasses.fields(record)
        if field.default is field.default_factory is dataclasses.MISSING
    }
    return get_type_hints(record), required


def _check(value: Any, expected: Any, where: str) -> None:
    origin, arguments = get_origin(expected), get_args(expected)
    if origin in (Union, types.UnionType):
        _check(value, next((option for option in arguments if _fits(value, option)), arguments[0]), where)
    elif not _fits(value, expected):
        wanted = " or ".join(arguments) if origin is Literal else _NAMES.get(origin or expected, "an object")
        raise InputError(f"{where}: expected {wanted}, and found {kind_of(value)}")
    elif origin is list:
        for index, entry in enumerate(value):
            _check(entry, arguments[0], f"{where}[{index}]")
    elif origin is dict:
        for key, entry in value.items():
            _check(entry, arguments[1], f"{where}[{quoted(key)}]")
    elif isinstance(value, dict) and expected is not Any:
        hints, required = _fields(expected)
        prefix = where if where.endswith(" ") else f"{where}."
        for key, hint in hints.items():
            if key in value:
                _check(value[key], hint, prefix + key)
            elif key in required:
                raise InputError(f"{prefix}{key}: is missing")


def _fits(value: Any, expected: Any) -> bool:
    """Looks at the outermost level alone."""
    origin = get_origin(expected)
    if expected is Any or origin is Literal:
        return expected is Any or value in get_args(expected)
    if expected is float:
        return isinstance(value, float) or _fits(value, int)
    if expected is int:
        return isinstance(value, int) and abs(value) < 2**1000
    is_record = is_typeddict(expected) or dataclasses.is_dataclass(expected)
    return isinstance(value, dict if is_record else origin or expected)
