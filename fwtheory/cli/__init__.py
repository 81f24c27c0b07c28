"""The command line. Each command is a module here with `configure(parser)` and `run(args) -> status`."""

import argparse
import contextlib
import gc
import importlib
import json
import os
import sys
import traceback
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

from fwtheory import __version__
from fwtheory.cli import streams
from fwtheory.cli.interrupts import Interrupts
from fwtheory.runtime.errors import InputError, NotApplicable, Undecided
from fwtheory.runtime.extensions import loading
from fwtheory.runtime.faults import crash_message
from fwtheory.runtime.garbage import collect_rarely

_COMMANDS = {
    "verify": "check the catalogue's claims on generated problems",
    "claims": "list the catalogue",
    "names": "list the names that a conjecture may use, with their meanings",
    "constants": "compute the constants of a problem, or the geometry of a polytope",
    "run": "run a method on one problem, and save its iterates",
    "check": "check the claims on one problem, with a reference method or recorded iterates",
    "guard": "test another implementation on generated problems",
    "hunt": "search for a counterexample to a claim or a conjecture",
    "prove": "prove a statement for every smooth convex f up to a step, or refute it",
    "replay": "decide a saved counterexample or certificate again",
    "experiment": "run one of the paper's experiments",
    "report": "rebuild a report from its results.json",
}
_WITHOUT_EXTENSIONS = ("experiment",)
_LOAD = "run this Python file, and add its claims, methods, sets and the like; may be repeated"
_BAD_INPUT, _UNDECIDED, _INTERRUPTED, _READER_LEFT = 2, 3, 130, 141
_VERDICTS = (0, 1)
_STATUSES = (
    "Exit status: 0 as expected, 1 violated, 2 bad input, 3 undecided. Each command has its own --help."
)


class _Once(argparse.Action):
    """argparse's own would keep only the last value of a repeated option. Lists are joined."""

    _is_given = False

    def __call__(self, parser: Any, namespace: Any, value: Any, option: str | None = None) -> None:
        earlier = getattr(namespace, self.dest)
        if self._is_given and isinstance(value, list):
            value = list(dict.fromkeys([*earlier, *value]))
        elif self._is_given and value != earlier:
            parser.error(f"{option} is given more than once, and takes one value")
        self._is_given = True
        setattr(namespace, self.dest, value)


class _Parser(argparse.ArgumentParser):
    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        self.register("action", None, _Once)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")

    def _print_message(self, message: str, file: Any = None) -> None:
        """argparse's own hides an error in writing."""
        print(message, end="", file=file, flush=True)


def _parser(chosen: str | None) -> argparse.ArgumentParser:
    parser = _Parser(
        prog="fwtheory", description="Checks Frank-Wolfe theorems and implementations.", epilog=_STATUSES
    )
    parser.add_argument("--version", action="version", version=f"fwtheory {__version__}")
    commands = parser.add_subparsers(dest="subcommand", required=True, metavar="COMMAND")
    for name, summary in _COMMANDS.items():
        # No abbreviations: a later flag would break a script that relied on one.
        command = commands.add_parser(
            name, help=summary, description=summary[0].upper() + summary[1:], allow_abbrev=False
        )
        if name == chosen:  # importing only this command keeps start-up short
            module = importlib.import_module(f"fwtheory.cli.{name}")
            command.add_argument("--json", action="store_true", help="print one JSON object and nothing else")
            if name not in _WITHOUT_EXTENSIONS:
                command.add_argument(
                    "--load", type=Path, action="append", default=[], metavar="FILE", help=_LOAD
                )
            module.configure(command)
            command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Without `argv` it is the whole process, and takes charge of Ctrl-C."""
    interrupts = Interrupts()
    try:
        if argv is None:
            interrupts.install()
            streams.prepare()
            collect_rarely()
        status = _run(list(sys.argv[1:] if argv is None else argv), interrupts)
        interrupts.end()
    except KeyboardInterrupt:
        interrupts.happened = True
    except BrokenPipeError:
        status = _READER_LEFT  # as `head` does
    if interrupts.happened:
        status = _stop("interrupted", _INTERRUPTED)
    if argv is not None:
        return status
    gc.freeze()  # the process ends here, and need not collect anything first
    if not streams.finish() and status in _VERDICTS:
        return _BAD_INPUT
    return status


def _run(arguments: list[str], interrupts: Interrupts) -> int:
    args = None
    try:
        parser = _parser(arguments[0] if arguments else None)
        if not arguments:
            parser.print_help()
            return 0
        args = parser.parse_args(arguments)
        args.command_line = ["fwtheory", *arguments]
        with loading(getattr(args, "load", ())), _json_kept_clean(args):
            status: int = args.run(args)
        sys.stdout.flush()
        return status
    except InputError as error:
        return _stop(str(error), _BAD_INPUT)
    except (Undecided, NotApplicable) as error:
        verdict = "undecided" if isinstance(error, Undecided) else "not-applicable"
        return _without_verdict(verdict, str(error), arguments)
    except (KeyboardInterrupt, BrokenPipeError):
        raise
    except BaseException as error:
        if isinstance(error, SystemExit) and args is None:  # --help and --version
            raise
        if isinstance(error, OSError) and error.errno in streams.NO_ROOM:
            return _stop(f"{error.filename or 'the output'}: cannot be written: {error.strerror}", _BAD_INPUT)
        if interrupts.happened:
            return _INTERRUPTED
        if os.environ.get("FWTHEORY_TRACEBACK"):
            traceback.print_exc()
        return _without_verdict("undecided", crash_message(error), arguments)


def _json_kept_clean(args: argparse.Namespace) -> contextlib.AbstractContextManager[object]:
    """What a user's method prints goes to standard error, and the results to `args.stdout`."""
    args.stdout = sys.stdout
    if args.subcommand in ("verify", "check", "hunt", "prove", "guard", "replay", "run") and args.json:
        return contextlib.redirect_stdout(sys.stderr)
    return contextlib.nullcontext()


def _without_verdict(verdict: str, message: str, arguments: list[str]) -> int:
    if "--json" in arguments:
        with suppress(OSError):
            print(
                json.dumps({"format": 1, "verdict": verdict, "results": [], "message": message}), flush=True
            )
    return _stop(f"{verdict}: {message}", _UNDECIDED)


def _stop(message: str, status: int) -> int:
    line = "".join(char if char.isprintable() else ascii(char)[1:-1] for char in message)
    with suppress(OSError):  # the status must get out, even if the message cannot
        print(f"fwtheory: {line}", file=sys.stderr)
    return status
