"""What the names of a trace's columns, keys and variables mean."""

import re
from collections.abc import Sequence

_STEPS = ("t", "iteration", "iter", "it", "itr", "k", "nit", "niter", "step", "n", "i", "epoch")
# A table's own row numbers, which give way to a column of steps.
_ROW_NUMBERS = ("index", "idx", "row", "unnamed0", "")
_MEANINGS = {
    "x": ("x", "xt", "xk", "iterate", "point", "trace", "trajectory", "path", "history", "w"),
    "f": (
        *("f", "fx", "ft", "fk", "fxt", "fxk", "fun", "func", "function", "obj", "objective"),
        *("primal", "primalobjective", "loss", "cost", "value"),
    ),
    "gap": ("gap", "dualgap", "dualitygap", "fwgap", "wolfegap", "frankwolfegap", "certificate"),
    "h": ("h", "ht", "hk", "primalgap", "suboptimality", "subopt", "ffstar", "fminusfstar"),
    "dual": ("dual", "dualbound", "lowerbound"),
    "other": ("time", "second", "elapsed", "cputime", "eta", "gamma", "stepsize", "type", "itsec"),
}
_MEANING_OF = {name: meaning for meaning, names in _MEANINGS.items() for name in names}
_MEANING_OF |= dict.fromkeys(_STEPS + _ROW_NUMBERS, "t")
_ENDING = re.compile(r"(?<=.)(s|vals?|values?|hist|history|list|log|trace|all|numbers?|num|no|count)$")
_NUMBERED = re.compile(r"([^\W\d_]*)[\s_.\[(]*(\d{1,6})[\])]?")
# These make it another quantity, to which no bound applies.
_QUALIFIED = re.compile(
    r"%|(?<![a-z])(rel|relative|normali[sz]ed|scaled|percent|log\d*|ln|best|min|max|avg|average|mean|val"
    r"|validation|test|delta|change|diff|pairwise|away|lazy)(?![a-z])"
)
VALUES = ("f", "gap", "h", "dual")


def meaning_of(name: object) -> str | None:
    """One of `VALUES`, "t", "x", "other" for a known name that no check needs, or None."""
    meaning = _MEANING_OF.get(_stem(name))
    return None if meaning in VALUES and is_qualified(name) else meaning


def is_qualified(name: object) -> bool:
    """As "relative gap" and "gap (%)" are, and "f_val" and "log.gap", a field of a structure, are not."""
    text = re.sub(r"^(?!rel)[\w.]+\.(?=\w)|[_ ](val|log)$", "", str(name).lower())
    return bool(_QUALIFIED.search(text))


def step_names(names: Sequence[str]) -> list[str]:
    """Those that may number the steps, the likeliest first."""
    order = _STEPS + _ROW_NUMBERS
    return sorted((name for name in names if meaning_of(name) == "t"), key=lambda n: order.index(_stem(n)))


def numbered(names: Sequence[str]) -> dict[str, list[int]]:
    """The positions of x1, x2, … in that order under "x", and likewise for each other stem."""
    found: dict[str, dict[int, int]] = {}
    for position, name in enumerate(names):
        if match := _NUMBERED.fullmatch(name.lower()):
            found.setdefault(match[1], {})[int(match[2])] = position
    return {stem: [places[number] for number in sorted(places)] for stem, places in found.items()}


def coordinates_among(names: Sequence[str], dim: int) -> list[int] | None:
    """The positions of x1, x2, …, however many, or else of the only other series with `dim` members."""
    series = numbered(names)
    if "x" in series:
        return series["x"]
    fitting = [places for places in series.values() if len(places) == dim]
    lowered = [name.lower() for name in names]
    if dim <= 3 and set(lowered) & set("xyz") == set("xyz"[:dim]):
        fitting.append([lowered.index(axis) for axis in "xyz"[:dim]])
    return fitting[0] if len(fitting) == 1 else None


def _stem(name: object) -> str:
    text = re.sub(r"^[\w.]+\.(?=\w)", "", str(name).lower())
    text = re.sub(r"^trace[_ -]?(?=[a-z]{2}|[fx]$)", "", text)  # as copt names its lists
    if re.fullmatch(r"f(\(x\w*\))? ?[-−] ?f(\^?\*|\(x\*\))", text):
        return "h"
    text = re.sub(r"[\W_]", "", re.sub(r"\s[(\[].*", "", text))
    return text if text in _MEANING_OF else _ENDING.sub("", text)
