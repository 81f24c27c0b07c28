"""What `prove` and `replay` were asked, in full, to stand above their answer."""

import textwrap

from fwtheory.claims.results import Result
from fwtheory.report.terminal import printable


def stated(result: Result) -> str:
    """Empty for a check of conformance, which is no formula, and for a proof, whose scope says it all."""
    if not result.statement or result.evidence == "proof":
        return ""
    lines = [f"{result.claim}: {' and '.join(each['text'] for each in result.statement)}"]
    lines += [f"  where {each['text']}" for each in result.definitions if "part" not in each]
    lines += [f"  {hypothesis}" for hypothesis in result.hypotheses]
    if result.certificate:  # of the steps or the rules that were proved all the same
        lines += ["", textwrap.fill(f"Only a part was proved. {result.certificate['scope']}", 100)]
    return printable("\n".join(lines))
