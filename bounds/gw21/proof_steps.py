"""The proofs' algebra as claims, one for each result, and the table of all their steps."""

from fwtheory.claims.algebra import algebra_claim

from . import PAPER, algebra_linear, algebra_recursion, algebra_stochastic

STEPS = dict(sorted({**algebra_recursion.STEPS, **algebra_linear.STEPS, **algebra_stochastic.STEPS}.items()))


def algebra_id(name: str) -> str:
    return f"gw21/algebra-{name.lower().replace(' ', '-')}"


CLAIMS = tuple(
    algebra_claim(
        id=algebra_id(name),
        title=f"The algebra of {name}",
        source=f"{PAPER}, proof of {name}",
        group=name,
        steps=steps,
    )
    for name, steps in STEPS.items()
)
