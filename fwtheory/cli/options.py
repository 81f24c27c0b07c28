"""Options that several commands share."""

import argparse
from collections.abc import Callable
from pathlib import Path

from fwtheory.report.folder import check_folder
from fwtheory.support.errors import InputError


def whole_number(least: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.isascii() and text.isdigit() and len(text) < 30 and least <= int(text) <= most):
            raise argparse.ArgumentTypeError(f"{text[:40]!r} is not a whole number from {least} to {most}")
        return int(text)

    return parse


def add_seed(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", type=whole_number(0, 2**64 - 1), default=0, metavar="S", help="default: 0")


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


def add_load(parser: argparse.ArgumentParser) -> None:
    summary = "run this Python file and add the claims that it defines"
    parser.add_argument("--load", type=Path, action="append", default=[], metavar="FILE", help=summary)
