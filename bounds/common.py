"""What several results share: the source, the hypotheses and the stored problems."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from flint import fmpq
from hypothesis import strategies as st
from sympy import log

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Assumption, Free, Sample
from fwtheory.claims.frames import Step
from fwtheory.claims.symbols import alpha, h, h_1, quantity
from fwtheory.exact.arrays import ONE, exact, zeros
from fwtheory.files.problem import read_problem
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.sets.box import hypercube
from fwtheory.strategies import cases, problems, well_conditioned_problems
from fwtheory.support.errors import NotApplicable

PAPER = "Garber and Wolf, Frank-Wolfe with a Nearest Extreme Point Oracle, COLT 2021"

# The short step minimises the upper model that the proofs use, so they cover it too.
LINE_5_RULES = ("safeguarded", "line-search", "short")
ALGORITHM_2: dict[str, tuple[str, ...]] = {"nep-fc": (), "nep-fc-model": ()}
# Methods that keep their iterate as a convex combination of vertices.
DECOMPOSING = {**ALGORITHM_2, "fc-fw": (), "fw": ("open-loop",), "nep-fw": ("open-loop", "safeguarded")}

QUADRATIC_GROWTH = Assumption("quadratic growth", alpha > 0)
START_NOT_OPTIMAL = Assumption("a start that is not optimal", h_1 > 0)
STRICT_COMPLEMENTARITY = Assumption("strict complementarity", lambda run: run.constants.delta != 0)

C = quantity("C", "an upper bound on the first error")
C_slack = quantity("C_slack", "the factor by which C exceeds its least value")
M_slack = quantity("M_slack", "the factor by which M exceeds its least value")
SLACK = Free(default=1, least=1, most=10**6)
SLACK_INPUTS = {name: st.sampled_from([ONE, fmpq(3, 2), fmpq(4)]) for name in ("C_slack", "M_slack")}


def stored(name: str) -> Problem:
    return read_problem(Path(__file__).parent / "problems" / f"{name}.json")


def on_stored(*names: str) -> Callable[[], list[Case]]:
    return lambda: [Case(stored(name)) for name in names]


def ramp(s: int, method: str, rule: str | None = None) -> Case:
    """f = x/s on [0, 1] from x₁ = 1, with β = 1 and ties kept at x₁."""
    problem = Problem(
        hypercube(1), Quadratic(zeros(1), exact([fmpq(1, s)]), kind="linear"), exact([1]), beta=ONE
    )
    return Case(problem, method, rule, steps=s + 10, ties=(1,))


def cycled(name: str, default: Callable[[Step], Any]) -> Callable[[Step], Any]:
    """A sequence in [0, 1] that a case gives under `name`, repeated as often as needed."""

    def value(step: Step) -> Any:
        given = step.run.case.inputs.get(name)
        if given is None:
            return default(step)
        if not (
            isinstance(given, list) and given and all(not isinstance(v, list) and 0 <= v <= 1 for v in given)
        ):
            raise NotApplicable(f"it needs {name} to be a list of numbers in [0, 1]")
        return step.run.number(given[(step.t - 1) % len(given)])

    return value


def exponent_share(bound: Any, first: Any) -> Any:
    """The tightness of a linear rate: the exponent that it promises, over the one achieved."""
    return log(bound / first) / log(h / first)


def linear_rate_samples(inputs: dict[str, Any], *, strict: bool | None = None) -> tuple[Sample, ...]:
    """Short runs on all kinds of problem, and runs to the claim's horizon on well-conditioned ones."""
    return (
        Sample(cases(ALGORITHM_2, problems(strict=strict), steps=st.integers(2, 12), inputs=inputs), 0.85),
        Sample(cases(ALGORITHM_2, well_conditioned_problems(), steps=st.none()), 0.15),
    )
