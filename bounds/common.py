"""What several results share: methods, hypotheses, lines of proof and the stored problems."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from sympy import Eq, log

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Assumption, Line
from fwtheory.claims.symbols import (
    D_K,
    alpha,
    beta,
    dist,
    dot,
    gap,
    grad,
    h,
    h_1,
    h_next,
    heb_mu,
    r_inner,
    sigma,
    t,
    x,
    x_star,
)
from fwtheory.formats.problem import read_problem
from fwtheory.problem import Problem

SURVEY_PAGE = "conditional-gradient-basics"
REAL_POWERS = "the solver knows too little of powers with real exponents"

# The short step minimises the upper model that the proofs use, so they cover it too.
LINE_5_RULES = ("safeguarded", "line-search", "short")
SHORT_OR_SEARCHED = ("line-search", "short")
ALGORITHM_2: dict[str, tuple[str, ...]] = {"nep-fc": (), "nep-fc-model": ()}
# Methods that keep their iterate as a convex combination of vertices.
DECOMPOSING = {**ALGORITHM_2, "fc-fw": (), "fw": ("open-loop",), "nep-fw": ("open-loop", "safeguarded")}

QUADRATIC_GROWTH = Assumption("quadratic growth", alpha > 0)
STRONG_CONVEXITY = Assumption("strong convexity", sigma > 0)
INTERIOR_OPTIMUM = Assumption("an optimum in the relative interior of the set", r_inner > 0)
ERROR_BOUND = Assumption("an error bound", heb_mu > 0)
START_NOT_OPTIMAL = Assumption("a start that is not optimal", h_1 > 0)
STRICT_COMPLEMENTARITY = Assumption("strict complementarity", lambda run: run.constants.delta != 0)

INTERIOR_SCALING = Line(
    2 * sigma * r_inner**2 * h <= gap**2,
    "the oracle does as well as the ball about x*, and f is strongly convex",
)
INTERIOR_START = Line(h <= beta * D_K**2 / 2, "the gradient vanishes at x*", when=Eq(t, 1))
FIRST_STEP = Line(h <= beta * D_K**2 / 2, "the first step is no worse than a full one", when=Eq(t, 2))
NO_RISE = Line(h_next <= h, "no step raises f", tightness=h_next / h)
CONVEXITY = Line(h <= dot(grad, x - x_star), "f is convex")
GAP_BOUNDS_ERROR = Line(h <= gap, "f is convex")
GROWTH = Line(dist**2 <= 2 * h / alpha, "quadratic growth")


def read_in(source: str, page: str, result: str) -> str:
    """For a result whose statement comes from its formalisation, and not from the paper itself."""
    return f"{source}, as stated in ZIB-IOL/lemmata, {page}: {result}"


def stored(name: str) -> Problem:
    return read_problem(Path(__file__).parent / "problems" / f"{name}.json")


def on_stored(*names: str, steps: int | None = None) -> Callable[[], list[Case]]:
    return lambda: [Case(stored(name), steps=steps) for name in names]


def share_line(smaller: Any, larger: Any, reason: str, when: Any = None, *, derived: bool = False) -> Line:
    """A line whose tightness is the ratio of its sides, even where a side decays like a linear rate."""
    return Line(smaller <= larger, reason, when, smaller / larger, derived=derived)


def exponent_share(bound: Any, first: Any) -> Any:
    """The tightness of a linear rate: the exponent that it promises, over the one achieved."""
    return log(bound / first) / log(h / first)
