"""Options that several commands share."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any

from fwtheory.report.folder import check_folder
from fwtheory.runtime.errors import InputError


def whole_number(least: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.isascii() and text.isdigit() and len(text) < 30 and least <= int(text) <= most):
            raise argparse.ArgumentTypeError(f"{text[:40]!r} is not a whole number from {least} to {most}")
        return int(text)

    return parse


def add_seed(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", type=whole_number(0, 2**64 - 1), default=0, metavar="S", help="default: 0")


def add_strict(parser: argparse.ArgumentParser) -> None:
    summary = "exit 3 for a pass that left anything open, or that tested little"
    parser.add_argument("--strict", action="store_true", help=summary)


def add_out(parser: argparse.ArgumentParser, default: str | None = None) -> None:
    summary = "write the report and the witnesses here" + (f" (default: {default})" if default else "")
    parser.add_argument("--out", type=_folder, default=default, metavar="DIR", help=summary)


def _folder(text: str) -> Path:
    # Checked before the work starts, so that a long run is not lost at its end.
    try:
        check_folder(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    return Path(text)


def add_statement(parser: argparse.ArgumentParser, *, several_methods: bool = False) -> None:
    """For the commands that take a claim or a conjecture."""
    add = parser.add_argument
    add("--conjecture", metavar="INEQUALITY", help="in place of a claim; `fwtheory names` lists its names")
    add(
        "--assume", action="append", default=[], metavar="CONDITION", help="such as 't >= 2'; may be repeated"
    )
    summary = "a name or FILE.py:FUNCTION; default: those of the claim or the trace"
    if several_methods:
        add("--method", action="append", metavar="M", help=f"{summary}; may be repeated")
    else:
        add("--method", metavar="M", help=summary)
    add("--rule", metavar="R", help="a name or a formula in t; default: the method's own, or a claim's")
    add_out(parser)


def add_functions(parser: argparse.ArgumentParser) -> None:
    summary = "convex, or nonconvex for every β-smooth f; default: convex, or a claim's own"
    parser.add_argument("--functions", metavar="CLASS", help=summary)


def add_oracle_error(parser: argparse.ArgumentParser) -> None:
    summary = "by how much a conjecture's oracle may miss the least value, such as 'beta*D_K**2/(t+2)'"
    parser.add_argument("--oracle-error", metavar="FORMULA", help=summary)


def add_seconds(parser: argparse.ArgumentParser, default: float) -> None:
    summary = "the time allowed (default: %(default)s)"
    parser.add_argument("--seconds", type=float, default=default, metavar="N", help=summary)


def add_count(parser: argparse.ArgumentParser, flag: str, most: int, summary: str, default: int = 0) -> None:
    summary += " (default: %(default)s)" * bool(default)
    parser.add_argument(flag, type=whole_number(1, most), default=default or None, metavar="N", help=summary)


def with_commas(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


def given(args: argparse.Namespace, *names: str) -> dict[str, Any]:
    """The options of `add_statement` that every such command takes, and these."""
    return {name: getattr(args, name) for name in ("claim", "conjecture", "assume", "method", "rule", *names)}
