"""The Parma Polyhedra Library, imported so that the host keeps its signals.

`ppl` needs the extension module of cysignals. That package's `__init__` takes over SIGINT, SIGHUP, SIGALRM
and the crashes, and fails in a thread, so it is kept from running. Python sees a signal once PPL returns.
PPL itself takes SIGPROF as it loads, and gmpy2 takes SIGFPE. Those are given back.
"""

import contextlib
import ctypes
import importlib
import importlib.util
import signal
import sys
from collections.abc import Iterator
from types import ModuleType
from typing import Any

# More words than a `struct sigaction` has on any platform. The first is the handler.
_Action = ctypes.c_void_p * 64


@contextlib.contextmanager
def _handlers_kept() -> Iterator[None]:
    """In C, since Python neither sees the handlers that C installs, nor lets a thread set any."""
    sigaction = ctypes.CDLL(None).sigaction

    def disposition(number: int) -> tuple[object, Any]:
        sigaction(int(number), None, action := _Action())
        return signal.getsignal(number), action

    before = {number: disposition(number) for number in signal.valid_signals()}
    try:
        yield
    finally:
        for number, (handler, action) in before.items():
            new_handler, new_action = disposition(number)
            # Where Python's handler changed too, it was the host's main thread that set it.
            if new_action[0] != action[0] and new_handler is handler:
                sigaction(int(number), action, None)


def _imported() -> ModuleType:
    if "cysignals" in sys.modules or (spec := importlib.util.find_spec("cysignals")) is None:
        return importlib.import_module("ppl")
    sys.modules["cysignals"] = importlib.util.module_from_spec(spec)
    try:
        return importlib.import_module("ppl")
    finally:
        # A host that imports cysignals later gets all of it.
        for name in [name for name in sys.modules if name.partition(".")[0] == "cysignals"]:
            del sys.modules[name]


with _handlers_kept():
    ppl: Any = _imported()
