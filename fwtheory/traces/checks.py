"""The checks that need no theorem, and what one implementation's reply makes of them."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

from fwtheory.methods.registry import all_methods, traits_of
from fwtheory.runtime.errors import Cause, InputError, Reason
from fwtheory.runtime.ledger import Ledger
from fwtheory.traces.declared import batch_size, rho_values

REPLY = "conformance/reply"
START = "conformance/start"
FEASIBLE = "conformance/feasible"
ORACLE = "conformance/oracle"
STEP = "conformance/step"
WEIGHTS = "conformance/weights"
CORRECTION = "conformance/correction"
BATCH = "conformance/batch"
METHOD = "conformance/method"
DESCENT = "conformance/descent"
STALL = "conformance/stall"
STOP = "conformance/stop"
PROGRESS = "conformance/progress"
DOMAIN = "conformance/domain"
INSIDE, EXTREME, BEST = "oracle/feasible", "oracle/extreme", "oracle/best"
GAP, CERTIFICATE, RATE = "solver/gap", "solver/certificate", "solver/rate"

STATEMENTS = {
    REPLY: "It replies in time, with finite points of the right shape, and leaves its inputs alone",
    START: "The first iterate is the start",
    FEASIBLE: "Every iterate lies in the set",
    ORACLE: "Each move uses a vertex that the method's oracle may return",
    STEP: "Each step is one that the rule allows",
    WEIGHTS: "No step takes more weight from a vertex than it has",
    CORRECTION: "Each iterate solves the inner problem over the vertices found",
    BATCH: "Each step draws as many samples as its batch has, at its own iterate",
    METHOD: "Each iterate is one that the method yields, under some tie-break",
    DESCENT: "No step raises f",
    STALL: "It does not stand still while a legal step lowers f",
    STOP: "It stops early only at an optimum, or within the tolerance that it declares",
    PROGRESS: "The error is within the stated multiple of 2·max(βD², first gap)/(t + 1)",
    DOMAIN: "f and its gradient are evaluated only on the set",
    INSIDE: "Every answer lies in the set",
    EXTREME: "Every answer is an extreme point, unless the gradient is zero",
    BEST: "No vertex is a better answer",
    GAP: "The reported gap is the Frank-Wolfe gap at the returned point",
    CERTIFICATE: "The reported gap bounds the error",
    RATE: "The error is within the rate of Frank-Wolfe, 2βD²/(steps + 2)",
}
# In place of the one above, for a code that declares an inexact inner solver.
INEXACT_STATEMENT = "Each step gains what a short step to its vertex would, and uses older ones that help"
# A code need not report its gap, nor use the f or the sampler that it is handed.
OPTIONAL = (CERTIFICATE, GAP, DOMAIN, BATCH)
TOO_COARSE = Reason(Cause.FEW_DIGITS, "the iterates have too few digits to judge the steps")
AFTER_A_FAULT = Reason(Cause.AFTER_A_FAULT, "a fault came first")
UNKNOWN_OPTIMUM = Reason(Cause.TOO_CLOSE, "the optimal value is not known closely enough")
LAZY_METHODS = ("lazy-fw", "away-fw", "pairwise-fw", "blended-pairwise-fw")
# The habits that allow a stop, and after what.
TOLERANCES = {
    "tol": "a gap of at most {}",
    "rel_tol": "a gap of at most {} times the first",
    "f_tol": "a change in f of at most {} · max(1, |f|)",
    "x_tol": "a move of length at most {}",
}


@dataclass(frozen=True, kw_only=True)
class Habits:
    """What a code declares of itself, and is then held to. `rate_factor` is for the method `any`.

    `rho` and `batch` are formulas in t. `lazy_factor` divides the gap that a reused vertex must have.
    """

    tol: float = 0.0
    rel_tol: float = 0.0
    f_tol: float = 0.0
    x_tol: float = 0.0
    own_start: bool = False
    rate_factor: float | None = None
    inexact_correction: bool = False
    rho: str | None = None
    batch: str | None = None
    lazy_factor: float | None = None
    own_estimate: bool = False

    def __post_init__(self) -> None:
        for name in ("own_start", "inexact_correction", "own_estimate"):
            if not isinstance(value := getattr(self, name), bool):
                raise InputError(f"{name}: expected True or False, not {value!r}")
        for name in ("rho", "batch"):
            if isinstance(value := getattr(self, name), Real) and not isinstance(value, bool):
                object.__setattr__(self, name, str(value))
            elif not isinstance(value, str | None):
                raise InputError(f"{name}: expected a formula in t, as text, not {type(value).__name__}")
        if self.rho is not None:
            rho_values(self.rho, _STEPS_TRIED)
        if self.batch is not None:
            batch_size(self.batch, 1)
        for name, (least, most) in _RANGES.items():
            if (value := getattr(self, name)) is not None:
                if (
                    isinstance(value, bool)
                    or not isinstance(value, Real)
                    or not least <= float(value) <= most
                ):
                    raise InputError(f"{name}: expected a number from {least:g} to {most:g}, not {value!r}")
                object.__setattr__(self, name, float(value))

    def misfit(self, method: str, rule: str | None) -> str:
        """Why a code of this method and rule cannot have these habits. Empty where it can."""
        traits = traits_of(method)
        if self.lazy_factor and method not in LAZY_METHODS:
            return f"lazy_factor: it is for the methods {', '.join(LAZY_METHODS)}"
        if self.own_estimate and (rule != "sufficient" or method not in all_methods()):
            return "own_estimate: it is for a built-in method under the rule sufficient"
        if self.inexact_correction and not traits.corrects:
            return "inexact_correction: it is for the methods fc-fw, nep-fc and nep-fc-model"
        if self.rho and not traits.takes_rho:
            return "rho: it is for the methods nep-fc and nep-fc-model"
        if self.batch and not traits.is_stochastic:
            return "batch: it is for the methods sfw and nep-sfw"
        return ""

    def batch_at(self, t: int) -> int:
        """0 where no batches are declared."""
        return batch_size(self.batch, t) if self.batch else 0

    def statement(self, check: str) -> str:
        return INEXACT_STATEMENT if check == CORRECTION and self.inexact_correction else STATEMENTS[check]

    @property
    def declared(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value}

    @property
    def tolerances(self) -> dict[str, float]:
        return {name: value for name, value in self.declared.items() if name in TOLERANCES}


# A formula is tried on so many steps before any work starts.
_STEPS_TRIED = 60
# Beyond these a declaration would leave nothing to test.
_RANGES = {
    "tol": (0, 1e6),
    "rel_tol": (0, 0.5),
    "f_tol": (0, 0.1),
    "x_tol": (0, 1e3),
    "rate_factor": (1, 50),
    "lazy_factor": (1, 100),
}


class Fault(Exception):
    """A failed check. Step t leads from x_t to x_{t+1}. `workings` are the numbers that decided it."""

    def __init__(self, check: str, step: int | None, expected: str, found: str) -> None:
        super().__init__(f"{check}: expected {expected}; found {found}")
        self.check, self.step, self.expected, self.found = check, step, expected, found
        self.workings: dict[str, str] = {}
        # What was found, without the points.
        self.brief = found


@dataclass
class Findings:
    """A ledger of steps for each check on one problem, and the first fault of each check that failed."""

    faults: list[Fault] = field(default_factory=list)
    ledgers: defaultdict[str, Ledger] = field(default_factory=lambda: defaultdict(Ledger), init=False)

    def __post_init__(self) -> None:
        for fault in self.faults:
            self.ledgers[fault.check].decide(False)

    @property
    def fault(self) -> Fault | None:
        """The first. Later ones are of checks that do not depend on it, or come after a known failure."""
        return self.faults[0] if self.faults else None

    def add(self, fault: Fault | None) -> None:
        if fault is None:
            return
        self.ledgers[fault.check].decide(False)
        if all(fault.check != known.check for known in self.faults):
            self.faults.append(fault)

    def hold(self, checks: Iterable[str], count: int = 1) -> None:
        for check in checks:
            self.ledgers[check].decide(True, count)

    def excuse(self, checks: Iterable[str], why: str, count: int = 1) -> None:
        for check in checks:
            self.ledgers[check].excuse(why, count)

    def leave_open(self, checks: Iterable[str], reason: Reason, count: int = 1) -> None:
        for check in checks:
            self.ledgers[check].leave_open(reason, count)

    def doubt(self, check: str, reason: Reason, count: int = 1) -> None:
        """Reopens steps that were entered as held."""
        self.ledgers[check].held -= min(count, self.ledgers[check].held)
        self.leave_open([check], reason, count)

    def absorb(self, other: "Findings", *, without: Iterable[str] = ()) -> None:
        """Adds the findings on another part of the same run."""
        for check in other.ledgers.keys() - set(without):
            self.ledgers[check].absorb(other.ledgers[check])
        failed = {*without, *(fault.check for fault in self.faults)}
        self.faults += [fault for fault in other.faults if fault.check not in failed]


def point_text(point: Iterable[float]) -> str:
    entries = [f"{entry + 0.0:.10g}" for entry in point]
    return f"({', '.join(entries if len(entries) <= 12 else [*entries[:12], '…'])})"
