"""The checks that need no theorem, and what one implementation's reply makes of them."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

REPLY = "conformance/reply"
START = "conformance/start"
FEASIBLE = "conformance/feasible"
ORACLE = "conformance/oracle"
STEP = "conformance/step"
WEIGHTS = "conformance/weights"
CORRECTION = "conformance/correction"
DESCENT = "conformance/descent"
STALL = "conformance/stall"
STOP = "conformance/stop"
EXTREME, BEST = "oracle/extreme", "oracle/best"
GAP, CERTIFICATE, RATE = "solver/gap", "solver/certificate", "solver/rate"

STATEMENTS = {
    REPLY: "It replies in time, with finite points of the right shape, and leaves its inputs alone",
    START: "The first iterate is the start",
    FEASIBLE: "Every iterate lies in the set",
    ORACLE: "Each move uses a vertex that the method's oracle may return",
    STEP: "Each step is one that the rule allows",
    WEIGHTS: "No step takes more weight from a vertex than it has",
    CORRECTION: "Each iterate solves the inner problem over the vertices found",
    DESCENT: "No step raises f",
    STALL: "It does not stand still while a legal step lowers f",
    STOP: "It stops early only at an optimum",
    EXTREME: "Every answer is a vertex",
    BEST: "No vertex is a better answer",
    GAP: "The reported gap is the Frank-Wolfe gap at the returned point",
    CERTIFICATE: "The reported gap bounds the error",
    RATE: "The error is within the rate of Frank-Wolfe, 2βD²/(steps + 2)",
}


@dataclass(frozen=True, kw_only=True)
class Traits:
    """What the tolerances and the checks need to know of a method."""

    corrects: bool = False
    keeps_weights: bool = False
    takes_rho: bool = False
    is_stochastic: bool = False


@dataclass(frozen=True, kw_only=True)
class Habits:
    """What a code declares of itself, and is then held to.

    It may stop at a gap of `tol`, or of `rel_tol` times the first. `rate_factor` is for the method `any`.
    """

    tol: float = 0.0
    rel_tol: float = 0.0
    own_start: bool = False
    rate_factor: float | None = None


def step_checks(traits: Traits, rule: str | None) -> tuple[str, ...]:
    if traits.corrects:
        return ORACLE, CORRECTION, DESCENT
    return ORACLE, STEP, *[WEIGHTS] * traits.keeps_weights, *[DESCENT] * (rule != "open-loop"), STALL


class Fault(Exception):
    """A failed check. Step t leads from x_t to x_{t+1}."""

    def __init__(self, check: str, step: int | None, expected: str, found: str) -> None:
        super().__init__(f"{check}: expected {expected}; found {found}")
        self.check, self.step, self.expected, self.found = check, step, expected, found


@dataclass
class Findings:
    """How often each check passed on one problem, up to the first fault, and why some stayed undecided."""

    passed: Counter[str] = field(default_factory=Counter)
    undecided: dict[str, str] = field(default_factory=dict)
    fault: Fault | None = None

    def leave_open(self, checks: Iterable[str], reason: str) -> None:
        self.undecided = dict.fromkeys(checks, reason) | self.undecided


def point_text(point: Iterable[float]) -> str:
    entries = [f"{entry + 0.0:.10g}" for entry in point]
    return f"({', '.join(entries if len(entries) <= 12 else [*entries[:12], '…'])})"
