"""The proofs' algebra as claims, one for each result, and the table of all their steps."""

from collections.abc import Sequence

from fwtheory.claims.algebra import ProofStep, algebra_claim, check_step
from fwtheory.claims.catalogue import catalogue
from fwtheory.claims.results import Result
from fwtheory.support.errors import Undecided
from fwtheory.support.exhibits import Section, Table

from . import algebra_linear, algebra_recursion, algebra_stochastic
from .common import PAPER

STEPS = dict(sorted({**algebra_recursion.STEPS, **algebra_linear.STEPS, **algebra_stochastic.STEPS}.items()))


def algebra_id(name: str) -> str:
    return f"gw21/algebra-{name.lower().replace(' ', '-')}"


def standing(step: ProofStep, result: Result) -> str:
    """A result that does not hold names one step at most, so its steps are decided again."""
    try:
        if result.verdict != "holds" and check_step(step, catalogue()) != 0:
            return "fails"
    except Undecided:
        return "undecided"
    return "tested" if step.only_tested else "proved"


def overview(results: Sequence[Result]) -> Section | None:
    found = {result.claim: result for result in results}
    table = Table(
        id="proof-steps", title="Steps of the proofs", columns=["result", "step", "what", "standing"], rows=[]
    )
    for name, steps in STEPS.items():
        if result := found.get(algebra_id(name)):
            table["rows"] += [
                [name, n, step.title, standing(step, result)] for n, step in enumerate(steps, 1)
            ]
    text = (
        "Each step takes its constants from the claims above, so a mistyped one fails here even where no run "
        "would show it. “Proved” is an identity or an inequality that SymPy established for all positive "
        "values of its symbols. “Tested” held at 200 sampled rational points, which is not a proof."
    )
    return Section(title="The proofs' algebra", text=text, tables=[table]) if table["rows"] else None


CLAIMS = tuple(
    algebra_claim(
        id=algebra_id(name), title=f"The algebra of {name}", source=f"{PAPER}, proof of {name}", steps=steps
    )
    for name, steps in STEPS.items()
)
