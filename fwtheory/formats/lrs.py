"""What the comments in lrs's output say of the listing between `begin` and `end`."""

import re
from pathlib import Path

from fwtheory.runtime.errors import InputError

_OUTPUT = re.compile(r"(?m)^\*lrs:|^\s*\*{5} +\d+ +rational")
_BEGIN_OR_END = re.compile(r"(?mi)^[ \t]*(begin|end)\b")
# Each option stops the search once a count reaches its number: the option's echo, and that count.
_CAPS = {
    "maxoutput": (r"maxoutput|Maximum number of output lines", None),
    "maxdepth": (r"maxdepth|Tree truncated at depth", r"Tree Depth= *(\d{1,18})"),
    "maxcobases": (r"maxcobases", r"\*Totals:.* bases= *(\d{1,18})"),
}
# These leave out a part of the search, whatever it finds.
_PRUNINGS = {
    "mindepth": r"mindepth +[1-9]",
    "truncate": r"truncate\b|Tree truncated at each",
    "bound": r"(Lower|Upper) bound on objective",
    "restart": r"restart +[VF#\d]",
}


def after_last_restart(text: str) -> str:
    """lrs begins again with wider integers where it may overflow. Lines keep their numbers."""
    cut, unfinished = 0, None
    for mark in _BEGIN_OR_END.finditer(text):
        if mark[1].lower() == "end":
            break
        if unfinished and (notice := text.find("*lrs", unfinished.end(), mark.start())) >= 0:
            cut = notice
        unfinished = mark
    return "\n" * text.count("\n", 0, cut) + text[cut:]


def refuse_if_cut_short(text: str, rows: int, path: Path) -> None:
    if not _OUTPUT.search(text):
        return
    options = [option for option, echo in _PRUNINGS.items() if re.search(rf"(?m)^\* *(?:{echo})", text)]
    for option, (echo, total) in _CAPS.items():
        if cap := re.search(rf"(?m)^\* *(?:{echo})[ =]+(\d{{1,18}})", text):
            reached = re.search(total, text) if total else None
            count = int(reached[1]) if reached else rows
            if count >= int(cap[1]) or (total and not reached):
                options.append(option)
    if options:
        raise InputError(
            f"{path}: lrs ran with the option {options[0]}, so this may be only a part of the polytope;"
            " run lrs again without it"
        )
