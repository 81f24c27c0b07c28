"""Says whose fault an unexpected error is."""

import sys
import traceback
from importlib.metadata import entry_points
from pathlib import Path


def frames_of(error: BaseException) -> list[tuple[str, str, int]]:
    """The package, file and line of each, with those of a child process from which the error came."""
    own = [
        (str(frame.f_globals.get("__name__")).partition(".")[0], frame.f_code.co_filename, line)
        for frame, line in traceback.walk_tb(error.__traceback__)
    ]
    return own + getattr(error, "frames_in_child", [])


def crash_message(error: BaseException) -> str:
    """One line. The fault is the user's only where the error came through code of their own."""
    with_claims = {entry.module.partition(".")[0] for entry in entry_points(group="fwtheory.claims")}
    place, is_ours = "", True
    for package, name, line in frames_of(error):
        if package in with_claims or not (package in sys.stdlib_module_names or "-packages/" in name):
            place, is_ours = f" ({Path(name).name}, line {line})", package == "fwtheory"
    told = f"{type(error).__name__}: {error}{place}"
    if is_ours:
        return f"internal error: {told}. The fault is fwtheory's, and this is no verdict on your input"
    return f"code that fwtheory was given raised {told}, so fwtheory has no verdict"
