import json
import os
import stat
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from fwtheory.formats import text
from fwtheory.formats.atomic import format_json, write_text
from fwtheory.formats.json_file import parse_json, read_json
from fwtheory.formats.numbers import parse_number
from fwtheory.runtime.errors import InputError


@pytest.mark.parametrize(
    "written",
    [
        *("-1/10", " -1 / 10 ", "1/-10", "-1//10", "−0.1", "-.1", "-1e-1", "-1E−1", "-1D-1", "-0.010e+1"),
        *(-0.1, np.float32(-0.1), np.float64(-0.1), Decimal("-0.1"), Fraction(-1, 10), fmpq(-1, 10)),
        sympy.Rational(-1, 10),
    ],
)
def test_every_spelling_gives_the_exact_number(written):
    assert parse_number(written, "here") == fmpq(-1, 10)


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        *((value, "not a finite number") for value in ("NaN", "-inf", float("nan"), np.inf)),
        *((value, "is not a number") for value in ("", ".", "1,5", "1_000", "2²", "sqrt(2)", "1/2/3", "e5")),
        *((value, "expected a number") for value in (True, np.True_, None, [1], {}, 1j)),
        ("1/0", "divides by zero"),
        ("1e401", "exponent"),
        ("1e-99999999999999999999", "exponent"),
        pytest.param("1" * 20_001, "digits", id="long text"),
        pytest.param(10**30_000, "digits", id="long integer"),
    ],
)
def test_what_is_not_a_number_is_refused_at_its_place(written, cause):
    with pytest.raises(InputError, match=f"^here: .*{cause}"):
        parse_number(written, "here")


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_a_float_is_its_shortest_decimal(number):
    assert str(parse_number(number, "")) == str(Fraction(repr(number)))


def test_numbers_longer_than_pythons_limit_are_read():
    assert parse_number(parse_json("9" * 6000, ""), "") == fmpq(10) ** 6000 - 1


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends_change_nothing(tmp_path, encoding, newline):
    (tmp_path / "f").write_bytes(f'{{"a−b":{newline}\u00a0[−0.1, 1e−3]}}'.encode(encoding))
    assert read_json(tmp_path / "f") == {"a−b": [Decimal("-0.1"), Decimal("0.001")]}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"\x89PNG\0\0\0", "not a text file"),
        (b'{"a": 1,\n "b": 1/3}', "line 2, column 8: .*needs quotes"),
        (b'{"a": 1, "a": 2}', "'a' appears twice"),
        (b'{"a": [1, 2', "line 1, column 12"),
        pytest.param(b"[" * 100_000, "nested deeper", id="deep"),
    ],
)
def test_bad_json_is_refused(tmp_path, content, cause):
    (tmp_path / "f.json").write_bytes(content)
    with pytest.raises(InputError, match=f"f.json: .*{cause}"):
        read_json(tmp_path / "f.json")


def test_brackets_in_text_are_not_nesting():
    assert parse_json(json.dumps(['\\"' + "[" * 100]), "") == ['\\"' + "[" * 100]


def test_unreadable_and_oversized_files_are_refused(tmp_path, monkeypatch):
    for path in (tmp_path, tmp_path / "absent"):
        with pytest.raises(InputError, match="cannot be read"):
            read_json(path)
    monkeypatch.setattr(text, "MOST_BYTES", 5)
    (tmp_path / "f").write_text("[1, 2]")
    with pytest.raises(InputError, match="larger than the limit"):
        read_json(tmp_path / "f")


@given(
    st.recursive(
        st.none() | st.integers() | st.floats(allow_nan=False, allow_infinity=False) | st.text(max_size=5),
        lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=3),
        max_leaves=8,
    )
)
def test_written_json_reads_back(data):
    assert parse_json(format_json(data), "", numbers="float") == data


def test_writing_makes_folders_and_ordinary_permissions(tmp_path):
    write_text(tmp_path / "a" / "b.json", format_json({"Q": [[1, 0], [0, "1/3"]]}))
    (tmp_path / "plain").touch()
    assert '\n    [0, "1/3"]\n' in (tmp_path / "a" / "b.json").read_text()
    assert (tmp_path / "a" / "b.json").stat().st_mode == (tmp_path / "plain").stat().st_mode


def test_a_private_file_stays_private(tmp_path):
    (tmp_path / "f").touch(mode=0o600)
    write_text(tmp_path / "f", "new")
    assert stat.S_IMODE((tmp_path / "f").stat().st_mode) == 0o600


def test_a_failed_write_keeps_the_old_file_and_leaves_no_other(tmp_path, monkeypatch):
    def disk_full(descriptor):
        raise OSError(28, "No space left on device")

    write_text(tmp_path / "f", "old")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(InputError, match="f: cannot be written: No space"):
        write_text(tmp_path / "f", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    "typed",
    [
        '// mine\n{"a": [1, 2], # two\n "b": "// # ,]" /* a\n remark */}',
        '{"a": [1, 2,], "b": "// # ,]",\n}',
        'Here it is:\n```json\n{"a": [1, 2], "b": "// # ,]"}\n```\nGood luck!',
    ],
)
def test_comments_trailing_commas_and_a_fence_are_read(typed):
    assert parse_json(typed, "") == {"a": [1, 2], "b": "// # ,]"}


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ('# one\n{"a": [1//3,\n 2]}', "line 2, column 9: .*a fraction needs quotes"),
        ('{"a": [1,, 2]}', "a comma too many"),
        ('```json\n{"a": 1}', "Markdown fence"),
        ('{"a": None}', "Python's notation"),
    ],
)
def test_other_slips_are_named_at_their_place(typed, cause):
    with pytest.raises(InputError, match=cause):
        parse_json(typed, "")


def test_long_numbers_reach_the_terminal_json_and_the_report(cli, tmp_path):
    digits = 5000
    limit, third = sys.get_int_max_str_digits(), f"-1{'0' * digits}/3{'0' * (digits - 1)}1"
    problem = {"set": {"vertices": [[0], [1]]}, "objective": {"diagonal": [1], "c": [third]}}
    (path := tmp_path / "long.json").write_text(json.dumps(problem))
    command = ("check", path, "--method", "fw", "--steps", "3", "--conjecture", "h <= h_1/t**9")
    assert cli(*command, "--out", tmp_path / "out").status == 1
    assert "0.3333333" in (tmp_path / "out" / "index.html").read_text()
    assert third in cli(*command, "--json").out
    assert sys.get_int_max_str_digits() == limit
