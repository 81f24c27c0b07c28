"""Another process that answers one line with one line, within a time limit, and never outlives this one."""

import contextlib
import faulthandler
import os
import selectors
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import BinaryIO

from fwtheory.runtime.children import Child
from fwtheory.runtime.errors import Cause, InputError, Undecided

_CHUNK = 1 << 16
_KEPT_OUTPUT = 600
_GRACE_SECONDS = 0.5
# Leads the process group and kills it when its input closes, as that does even if this process is killed.
_KEEPER = ("/bin/sh", "-c", "read _; kill -9 0")
_WHY_SILENT = (
    " (does it flush each reply, and read one line without waiting for more?"
    " In Octave, fgetl(stdin) waits and input('', 's') does not)"
)
_LOST_THREAD = (
    "it waits for a lock or a thread, perhaps one that the guard's fork did not copy;"
    " with timeout=None it runs without a fork"
)
# Every command finds the protocol's Julia file through its environment.
_ENVIRONMENT = {"FWTHEORY_JL": str(Path(__file__).with_name("FWTheory.jl"))}

Server = Callable[[BinaryIO, BinaryIO], None]


class Misbehaved(Exception):
    """The implementation gave no usable reply."""

    def __init__(self, found: str, *, timed_out: bool = False) -> None:
        super().__init__(found)
        self.timed_out = timed_out


class Process:
    """Runs a command, or a function of the request and reply streams in a fork of this process."""

    def __init__(self, program: Sequence[str] | Server) -> None:
        self._keeper = subprocess.Popen(_KEEPER, stdin=subprocess.PIPE, process_group=0)
        (their_in, self._requests), (self._replies, their_out), (self._log, their_log) = (
            os.pipe() for _ in range(3)
        )
        self._pending, self._said = bytearray(), b""
        self._hint = "" if callable(program) else _WHY_SILENT
        self._child: subprocess.Popen[bytes] | Child | None = None
        try:
            self._child = self._start(program, their_in, their_out, their_log)
        except BaseException:
            self.close()
            raise
        finally:
            for end in (their_in, their_out, their_log):
                os.close(end)
        for end in (self._requests, self._replies, self._log):
            os.set_blocking(end, False)

    def _start(
        self, program: Sequence[str] | Server, stdin: int, stdout: int, log: int
    ) -> subprocess.Popen[bytes] | Child:
        if callable(program):
            child = Child(lambda: self._serve(program, stdin, stdout, log))
            os.setpgid(child.pid, self._keeper.pid)
            return child
        try:
            return subprocess.Popen(
                program,
                stdin=stdin,
                stdout=stdout,
                stderr=log,
                env=os.environ | _ENVIRONMENT,
                process_group=self._keeper.pid,
            )
        except (OSError, ValueError) as error:
            raise InputError(f"{program[0]}: cannot be run: {getattr(error, 'strerror', error)}") from error

    def _serve(self, server: Server, stdin: int, stdout: int, log: int) -> None:
        os.setpgid(0, self._keeper.pid)
        assert self._keeper.stdin is not None
        for end in (self._keeper.stdin.fileno(), self._requests, self._replies, self._log):
            os.close(end)
        for source, standard in ((os.open(os.devnull, os.O_RDONLY), 0), (log, 1), (log, 2)):
            os.dup2(source, standard)
        faulthandler.disable()  # pytest's would write a crash to the terminal
        sys.stdout = sys.stderr = os.fdopen(log, "w", buffering=1, errors="replace")
        server(os.fdopen(stdin, "rb"), os.fdopen(stdout, "wb"))

    def exchange(self, request: bytes, *, seconds: float, most_bytes: int) -> bytes:
        """The next line that is not blank."""
        deadline = time.monotonic() + seconds
        with selectors.DefaultSelector() as selector:
            selector.register(self._replies, selectors.EVENT_READ)
            selector.register(self._log, selectors.EVENT_READ)
            selector.register(self._requests, selectors.EVENT_WRITE)
            while b"\n" not in self._pending:
                if len(self._pending) > most_bytes:
                    raise Misbehaved(f"a flood: over {most_bytes:,} bytes with no end of line")
                if (left := deadline - time.monotonic()) <= 0:
                    if isinstance(self._child, Child) and self._child.may_await_lost_thread:
                        raise Undecided(Cause.UNCONFIRMED, _LOST_THREAD)
                    raise Misbehaved(
                        f"no reply within {seconds:g} s{self._hint}{self._last_words}", timed_out=True
                    )
                for key, _ in selector.select(left):
                    if key.fd == self._requests:
                        if not (request := self._write(request)):
                            selector.unregister(key.fd)
                    elif not self._read(key.fd):
                        selector.unregister(key.fd)
        line, _, rest = self._pending.partition(b"\n")
        self._pending, self._said = rest.lstrip(), b""
        return bytes(line)

    @property
    def has_more(self) -> bool:
        return bool(self._pending)

    def _write(self, request: bytes) -> bytes:
        try:
            return request[os.write(self._requests, request[:_CHUNK]) :]
        except BrokenPipeError:
            return b""

    def _read(self, end: int) -> bool:
        chunk = os.read(end, _CHUNK)
        if end == self._log:
            self._said = (self._said + chunk)[-_KEPT_OUTPUT:]
        elif chunk:
            self._pending += chunk if self._pending else chunk.lstrip()
        elif self._pending:
            self._pending += b"\n"
        else:
            raise Misbehaved(f"{self._ending()} without a reply{self._last_words}")
        return bool(chunk)

    def _ending(self) -> str:
        status = self._wait()
        with contextlib.suppress(BlockingIOError):
            self._read(self._log)
        if status is None:
            return "it closed its output"
        return f"it exited with status {status}" if status >= 0 else f"it died ({signal.strsignal(-status)})"

    def _wait(self) -> int | None:
        deadline = time.monotonic() + _GRACE_SECONDS
        while self._child and self._child.poll() is None and time.monotonic() < deadline:
            time.sleep(0.002)
        return self._child.poll() if self._child else None

    @property
    def _last_words(self) -> str:
        words = " ".join(self._said.decode(errors="replace").split())
        return f"; its last output was: {words}" if words else ""

    def close(self, *, gently: bool = False) -> None:
        """`gently` gives the program a moment to see the end of its input and exit."""
        os.close(self._requests)
        try:
            if gently:
                self._wait()
        finally:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self._keeper.pid, signal.SIGKILL)
            if self._child:
                self._child.kill()  # it may have left the group
                self._child.wait()
            self._keeper.communicate()
            os.close(self._replies)
            os.close(self._log)
