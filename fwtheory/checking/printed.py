"""A repaired claim's verdict on a problem is given with that of the statement as it was printed."""

from dataclasses import replace
from typing import NamedTuple

from fwtheory.claims.results import Result

_TOLD = {"holds": "holds here too", "not-applicable": "does not apply here", "undecided": "is undecided here"}


class Printed(NamedTuple):
    """`repair` is the id of the claim that was asked about. The verdict of the check rests on that alone."""

    repair: str
    result: Result


def beside_printed(result: Result, printed: Result | None) -> Result:
    if printed is None or result.verdict == "not-applicable":
        return result
    step = printed.witness["violation"].get("step") if printed.witness else None
    told = _TOLD.get(printed.verdict, f"fails on this problem at step {step}")
    message = f"this is the repaired statement; {printed.claim} {told}"
    return replace(
        result,
        message="; ".join(filter(None, (result.message, message))),
        printed={"claim": printed.claim, "verdict": printed.verdict, "step": step},
    )
