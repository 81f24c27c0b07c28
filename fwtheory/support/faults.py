"""Says whose fault an unexpected error is."""

import sysconfig
import traceback
from pathlib import Path

_OURS = Path(__file__).parent.parent
_CATALOGUE = _OURS.parent / "bounds"  # in a checkout


def crash_message(error: BaseException) -> str:
    """One line. The fault is the user's only where the error came through code of their own."""
    libraries = [Path(sysconfig.get_path(name)) for name in ("stdlib", "purelib", "platlib")]
    place, is_ours = "", True
    frames = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    for name, line in (*frames, *getattr(error, "frames_in_child", ())):
        path = Path(name)
        is_ours_here = path.is_relative_to(_OURS) or path.is_relative_to(_CATALOGUE)
        is_library = "site-packages" in path.parts or any(map(path.is_relative_to, libraries))
        if is_ours_here or (place and not is_library and path.is_file()):
            place, is_ours = f" ({path.name}, line {line})", is_ours_here
    told = f"{type(error).__name__}: {error}{place}"
    if is_ours:
        return f"internal error: {told}. The fault is fwtheory's, and this is no verdict on your input"
    return f"code that fwtheory was given raised {told}, so fwtheory has no verdict"
