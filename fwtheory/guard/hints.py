"""Would an alarm vanish under a declaration? Each hint is tried on the replies that the run has had.

An option is named only where it describes what the code does. One that would merely ask less of it, or that
loosens what was declared already, would hide a fault, and the hint then gives the finding alone.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from fwtheory.conformance.closed_forms import closed_form
from fwtheory.conformance.examination import METHODS, conforming_rule, examine
from fwtheory.conformance.habits import stopping_measures
from fwtheory.conformance.step_sizes import is_scheduled
from fwtheory.exact.arrays import Matrix
from fwtheory.guard.attempts import Attempt
from fwtheory.guard.oracles import ORACLES
from fwtheory.guard.plan import Plan
from fwtheory.guard.slips import USUAL_RHOS, Misreading, slips, with_rho
from fwtheory.guard.solvers import SOLVER
from fwtheory.guard.task import Task
from fwtheory.methods.registry import ANY, examined_method, schedule_of_rule, traits_of
from fwtheory.runtime.errors import InputError, NotApplicable, Undecided
from fwtheory.strategies.dyadic import Recipe
from fwtheory.traces.checks import (
    BATCH,
    CERTIFICATE,
    CORRECTION,
    DOMAIN,
    FEASIBLE,
    GAP,
    LAZY_METHODS,
    ORACLE,
    PROGRESS,
    REPLY,
    START,
    STOP,
    TOLERANCES,
    Fault,
)
from fwtheory.traces.moves.base import headed_for
from fwtheory.traces.trace import Trace
from fwtheory.traces.transition import Transition

_KEPT = 160
# A hint is tried on so many replies that failed and so many that passed, for so many steps beyond the fault.
_FAILING, _PASSING, _STEPS = 30, 10, 20
_STRICT_FIRST = ("open-loop", "line-search", "short", "safeguarded", "sufficient")
_LAZY_FACTORS = (2.0, 4.0, 10.0)
_EXTREME_OCTAVES = 9
_FAIR_TRIAL = 4
_CLEAR_GAP = 1000
_SHORT_BITS = 16


class Hint(NamedTuple):
    brief: str
    text: str


def _declaration(finding: str, **options: Any) -> Hint:
    flags = " ".join(_flag(name, value) for name, value in options.items())
    keywords = ", ".join(f"{name}={value!r}" for name, value in options.items())
    advice = f"If that is intended, declare it with {flags} (in Python, {keywords})."
    return Hint(f"see {flags}", f"{finding} {advice}")


def _flag(name: str, value: Any) -> str:
    """An option as it is typed in a shell."""
    flag = f"--{name.replace('_', '-')}"
    if value is True:
        return flag
    if isinstance(value, float):
        return f"{flag} {value:g}"
    if isinstance(value, list):
        return f"{flag} {','.join(value)}"
    if "(" in value or "*" in value:
        return f"{flag} '{value}'"
    return f"{flag} {value}"


class _Reply(NamedTuple):
    trace: Trace
    faults: list[Fault]
    recipe: Recipe | None
    task: Task
    ignored_rho: bool

    def fails(self, check: str) -> bool:
        return any(fault.check == check for fault in self.faults)


class Evidence:
    def __init__(self, plan: Plan, ask: Callable[[Task], Attempt]) -> None:
        self._plan, self._ask = plan, ask
        self._replies: list[_Reply] = []
        self._failures: Counter[str] = Counter()

    def add(self, tried: Attempt, task: Task, recipe: Recipe | None) -> None:
        faults = [] if tried.failure and tried.failure.timed_out else tried.findings.faults
        self._failures.update(fault.check for fault in faults)
        if len(self._replies) < _KEPT or any(self._failures[fault.check] <= _KEPT for fault in faults):
            self._replies.append(_Reply(tried.trace, faults, recipe, task, tried.ignored_rho))

    def hint(self, check: str) -> Hint | None:
        failing = [reply for reply in self._replies if reply.fails(check)]
        if not failing:
            return None
        if check == DOMAIN:
            return Hint("", "A search must stay on its segment. A code that wants the curvature can take Q.")
        found = []
        is_about_steps = self._plan.method not in (*ORACLES, SOLVER) and check not in (
            REPLY,
            GAP,
            CERTIFICATE,
            BATCH,
        )
        if is_about_steps and (declared := self._declared(check, failing)):
            found.append(declared)
        if of_scale := self._of_scale(failing):
            found.append(of_scale)
        if found:
            return Hint(found[0].brief, " ".join(hint.text for hint in found))
        if of_sets := self._of_sets():
            return of_sets
        if check == ORACLE:
            return self._of_method(failing)
        return None

    def _declared(self, check: str, failing: list[_Reply]) -> Hint | None:
        if check == STOP:
            return _of_tolerance(failing, [reply.trace for reply in self._replies if len(reply.trace.points)])
        if self._is_single(failing) and self._fits(failing, dtype="float32"):
            return _declaration("The iterates are right to single precision.", dtype="float32")
        if check == START:
            return self._of_start(failing)
        if check == FEASIBLE:
            return None
        if check == PROGRESS:
            return self._of_rate(failing)
        if hint := self._of_inner_solver(check, failing):
            return hint
        if all(reply.ignored_rho for reply in failing) and not self._plan.menu.habits.rho:
            return self._of_ignored_rho(failing)
        return (
            self._of_slip(failing)
            or self._of_own_rho(failing)
            or self._of_laziness(failing)
            or self._of_reading(failing)
            or self._of_estimate(failing)
        )

    def _of_laziness(self, failing: list[_Reply]) -> Hint | None:
        habits, method = self._plan.menu.habits, self._plan.method
        if habits.lazy_factor or method not in LAZY_METHODS:
            return None
        if method != "blended-pairwise-fw" and not _rests(failing):
            return None
        for factor in _LAZY_FACTORS:
            if self._fits(failing, whole=True, habits=replace(habits, lazy_factor=factor)):
                finding = f"It reuses vertices whose gap is at least its estimate of the gap over {factor:g}."
                return _declaration(finding, lazy_factor=factor)
        return None

    def _of_estimate(self, failing: list[_Reply]) -> Hint | None:
        habits = replace(self._plan.menu.habits, own_estimate=True)
        if self._plan.menu.habits.own_estimate or habits.misfit(self._plan.method, self._plan.rule):
            return None
        if not self._fits(failing, whole=True, habits=habits):
            return None
        return _declaration(
            "The steps start out too short, and grow as β's estimate falls.", own_estimate=True
        )

    def _of_inner_solver(self, check: str, failing: list[_Reply]) -> Hint | None:
        habits = self._plan.menu.habits
        if check != CORRECTION or habits.inexact_correction:
            return None
        if not self._fits(failing, whole=True, habits=replace(habits, inexact_correction=True)):
            return None
        return _declaration("The steps fit an inexact inner solver.", inexact_correction=True)

    def _of_slip(self, failing: list[_Reply]) -> Hint | None:
        """These are faults, and no declaration is offered for them."""
        for what, misread in slips(self._plan.method, self._plan.menu.habits).items():
            if self._fits(failing, misread=misread):
                return Hint(f"it fits {what}", f"The steps fit {what}.")
        return None

    def _of_own_rho(self, failing: list[_Reply]) -> Hint | None:
        if not traits_of(self._plan.method).takes_rho or not self._fits(failing, rho=None):
            return None
        for formula in USUAL_RHOS:
            if self._fits(failing, misread=with_rho(formula)):
                return _declaration(f"The steps fit ρ = {formula}.", rho=formula)
        advice = "If the code has a ρ of its own, declare it with --rho FORMULA, or --rho any for a search."
        return Hint("see --rho", f"The steps fit some other ρ in [0, 1]. {advice}")

    def _of_ignored_rho(self, failing: list[_Reply]) -> Hint:
        finding = "The code never took `rho`, and was held to the ρ of the request."
        advice = "Take `rho`, or declare the code's own with --rho FORMULA (in Python, rho=FORMULA)."
        if fitting := self._of_own_rho(failing):
            advice = fitting.text
        return Hint("it never took rho; see --rho", f"{finding} {advice}")

    def _of_rate(self, failing: list[_Reply]) -> Hint | None:
        if self._plan.menu.habits.rate_factor:
            return None
        for factor in (8.0, 16.0, 50.0):
            if self._fits(failing, habits=replace(self._plan.menu.habits, rate_factor=factor)):
                finding = f"It keeps up with {factor:g} times the classic rate."
                return _declaration(finding, rate_factor=factor)
        return None

    def _of_reading(self, failing: list[_Reply]) -> Hint | None:
        for method, rule in self._readings(failing):
            if self._plan.menu.habits.misfit(method, rule):
                continue
            # Any oracle that is nearly right fits the lazy method. Only a lazy code rests.
            if method == "lazy-fw" != self._plan.method and not _rests(failing):
                continue
            if rule == "safeguarded" and not is_scheduled(self._plan.rule):  # any good search fits it
                continue
            is_lenient = rule in ("safeguarded", "sufficient")
            if not self._fits(failing, whole=is_lenient, method=method, rule=rule, traits=traits_of(method)):
                continue
            if is_lenient and (formula := closed_form([each.trace for each in failing[:_FAILING]])):
                return Hint("", formula)
            named = {}
            if method != self._plan.method:
                named["method"] = method
            if rule:
                named["rule"] = rule
            fit = " with ".join(f"the {kind} {name}" for kind, name in named.items())
            if named.get("method") == "fw":
                return Hint("", f"The steps fit {fit}: what {self._plan.method} adds to it is missing.")
            if is_scheduled(rule) and schedule_of_rule(self._plan.rule):
                return Hint("", f"The steps fit {fit}, and not the formula that was declared.")
            return _declaration(f"The steps fit {fit}.", **named)
        return None

    def _is_single(self, failing: list[_Reply]) -> bool:
        with np.errstate(over="ignore"):
            is_short = all(
                (each.trace.points == each.trace.points.astype(np.float32)).all() for each in failing
            )
        # Vertices and their midpoints are short in any precision, and show nothing.
        is_rounded = any((np.frexp(each.trace.points)[0] * 2**_SHORT_BITS % 1).any() for each in failing)
        return is_short and is_rounded and self._plan.menu.dtype == "float64"

    def _of_start(self, failing: list[_Reply]) -> Hint | None:
        habits = replace(self._plan.menu.habits, own_start=True)
        for method in dict.fromkeys((self._plan.method, ANY.name)):
            starts = (
                replace(
                    each.trace,
                    points=each.trace.points[:1],
                    steps=None,
                    habits=habits,
                    method=method,
                    rule=None,
                )
                for each in failing[:_FAILING]
            )
            if not any(examine(trace).faults for trace in starts):
                if method == self._plan.method:
                    return _declaration("It starts elsewhere in the set.", own_start=True)
                finding = f"It starts inside the set, and {self._plan.method} must start at a vertex."
                return _declaration(finding, method=method, own_start=True)
        return None

    def _readings(self, failing: list[_Reply]) -> Iterator[tuple[str, str | None]]:
        """The method's other rules come first. Never `descent`, under which a code may crawl or bounce."""
        own, rule = self._plan.method, self._plan.rule
        if own == ANY.name:
            return
        rules = [each for each in _STRICT_FIRST if each in examined_method(own).rules]
        if examined_method(own).takes_schedules:
            rules[1:1] = _schedules([each.trace for each in failing])
        yield from ((own, each) for each in rules if each != rule)
        if own not in METHODS:
            return
        for method in METHODS:
            if method == own or traits_of(method).takes_rho:
                continue
            known = examined_method(method).rules
            if not known:
                yield method, None
            yield from ((method, each) for each in _STRICT_FIRST if each in known)

    def _of_method(self, failing: list[_Reply]) -> Hint | None:
        """For a code that was called plain Frank-Wolfe, and whose moves head for no vertex."""
        if self._plan.method != "fw" or self._plan.menu.habits.misfit(ANY.name, None):
            return None
        tried = failing[:_PASSING]
        if 2 * sum(map(_heads_for_a_vertex, tried)) >= len(tried):
            return None
        for method in METHODS:
            if self._plan.rule in examined_method(method).rules:
                reading: dict[str, Any] = {"method": method, "traits": traits_of(method)}
                if 2 * sum(self._all_fit([reply], **reading) for reply in tried) >= len(tried):
                    return _declaration(f"Most runs fit the method {method}.", method=method)
        if _FAIR_TRIAL * len(failing) < len(self._replies):  # so its moves are mostly those of Frank-Wolfe
            return None
        if not self._fits(failing, whole=True, method=ANY.name, rule=None):
            return None
        finding = "It makes progress by moves of its own, which the method any would not examine."
        return _declaration(finding, method=ANY.name)

    def _fits(self, failing: list[_Reply], **reading: Any) -> bool:
        passing = [reply for reply in self._replies if not reply.faults and len(reply.trace.points)]
        return self._all_fit([*failing[:_FAILING], *passing[:_PASSING]], **reading)

    def _all_fit(
        self, replies: list[_Reply], *, whole: bool = False, misread: Misreading | None = None, **reading: Any
    ) -> bool:
        method = examined_method(reading.get("method", self._plan.method))
        for reply in replies:
            trace, faults = reply.trace, reply.faults
            if misread is not None:
                trace = misread(trace, reply.task)
            count = None if whole else max((fault.step or 0 for fault in faults), default=0) + _STEPS
            if not method.suits(trace.problem.feasible_set):
                return False
            if trace.vertices is None and (method.traits.keeps_weights or method.traits.corrects):
                return False
            try:
                if examine(replace(trace, points=trace.points[:count], steps=None, **reading)).faults:
                    return False
            except (InputError, NotApplicable, Undecided):
                return False
        return True

    def _of_scale(self, failing: list[_Reply]) -> Hint | None:
        recipes = [reply.recipe for reply in failing if reply.recipe]
        if not recipes or not all(map(_scale_of, recipes)):
            return None
        for recipe in recipes[:_FAIR_TRIAL]:
            if self._ask(self._plan.task(recipe.scaled(0, 0))).findings.faults:
                return None
        mildest = min(recipes, key=lambda recipe: abs(recipe.gain) + abs(recipe.zoom) + abs(recipe.shift))
        finding = (
            f"It shows only at an extreme scale, such as with {_scale_of(mildest)}, and not on the same"
            " problems at unit scale: look for an absolute threshold."
        )
        return Hint("look for an absolute threshold", finding)

    def _of_sets(self) -> Hint | None:
        """Only where some families nearly always fail and the others never do."""
        tried = Counter(reply.trace.problem.feasible_set.family for reply in self._replies)
        failed = Counter(reply.trace.problem.feasible_set.family for reply in self._replies if reply.faults)
        right = [name for name in self._plan.menu.sets if tried[name] >= _FAIR_TRIAL and not failed[name]]
        if self._plan.tasks or not right or 2 * failed.total() < sum(tried[name] for name in failed):
            return None
        if len(right) > len(failed):  # so it was not written for those alone
            return Hint("", f"It fails only on these sets: {', '.join(failed)}.")
        if "hull" in right:  # no code is written for polytopes without symmetry alone
            return None
        return _declaration(f"It is right only on these sets: {', '.join(right)}.", sets=right)


def _first_bad_step(reply: _Reply) -> Transition | None:
    t = reply.faults[0].step
    return Transition(reply.trace, t) if t and t < reply.trace.last else None


def _rests(failing: list[_Reply]) -> bool:
    """Whether some run stands still short of the optimum, and then moves on."""
    for reply in failing[:_FAILING]:
        is_still = np.count_nonzero(np.diff(reply.trace.points, axis=0), axis=1) == 0
        if (is_still[:-1] & ~is_still[1:]).any():
            return True
    return False


def _heads_for_a_vertex(reply: _Reply) -> bool:
    """Whether the first bad step does."""
    if (now := _first_bad_step(reply)) is None:
        return True
    for offset in _ends_of_move(now) - now.x:
        share = float(now.moved @ offset) / (float(offset @ offset) or 1)
        if np.linalg.norm(now.moved - share * offset) <= now.length * (1 + abs(share)):
            return True
    return False


def _scale_of(recipe: Recipe) -> str:
    """Empty at an ordinary one."""
    scaled = {"f": recipe.gain, "the set": recipe.zoom}.items()
    parts = [f"{name} scaled by 2^{power}" for name, power in scaled if abs(power) >= _EXTREME_OCTAVES]
    if abs(recipe.shift) > _EXTREME_OCTAVES:
        parts.append("the set far from the origin")
    return " and ".join(parts)


class _Tolerance(NamedTuple):
    """One that allows each early stop. `overruns` counts the runs that went on well below it."""

    overruns: int
    is_loose: bool
    name: str
    limit: float


def _of_tolerance(failing: list[_Reply], traces: Sequence[Trace]) -> Hint | None:
    """The kind of tolerance that explains each early stop, and past which the code does not run on."""
    with np.errstate(all="ignore"):
        measured = {id(trace): stopping_measures(trace) for trace in traces}
    # Rounding blurs the measures of a gap that is tiny for its problem.
    is_clear = {
        id(trace): measured[id(trace)]["tol"] > _CLEAR_GAP * trace.tolerance.value(len(trace.points))
        for trace in traces
    }
    fits = []
    for name in TOLERANCES:
        needed = max(measured[id(reply.trace)][name].min() for reply in failing)
        if not 0 < needed < math.inf:
            continue
        earlier = [measures[name][:-2][is_clear[key][:-2]] for key, measures in measured.items()]
        passed_by = np.array([each[each > 0].min(initial=math.inf) for each in earlier])
        limit = _round_limit(needed, passed_by.min())
        with suppress(InputError):  # a tolerance that could not be declared
            replace(failing[0].trace.habits, **{name: limit})  # type: ignore[arg-type]
            fits.append(_Tolerance(int((passed_by < needed / 2).sum()), limit / needed > 10, name, limit))
    if not fits:
        return None
    best = min(fits, key=lambda fit: (fit.overruns, fit.is_loose))
    long_runs = sum(len(trace.points) > 3 for trace in traces)
    if best.overruns >= long_runs / 10 + (len(traces) == 1):
        return None
    condition = TOLERANCES[best.name].format(f"{best.limit:g}")
    finding = f"Each early stop comes after {condition}."
    if failing[0].trace.habits.tolerances:
        return Hint("", f"{finding} That is not what it declares.")
    return _declaration(finding, **{best.name: best.limit})


def _round_limit(needed: float, passed_by: float) -> float:
    """The next power of ten, or else the next number of one digit, where a run went on below that power."""
    power = 10.0 ** math.ceil(math.log10(needed))
    if power <= passed_by:
        return float(f"{power:.1g}")
    return float(f"{math.ceil(10 * needed / power) * power / 10:.1g}")


def _schedules(traces: Sequence[Trace]) -> list[str]:
    """The usual formulas that pass through the second and third steps."""
    second, third = _typical_step(traces, 2), _typical_step(traces, 3)
    if not 0 < third <= second * (1 + 1e-6):
        return []
    if math.isclose(second, third, rel_tol=1e-6):
        formulas = [f"{second:.6g}"]
    else:
        plain, root = _fraction_through(second, third), f"sqrt({_fraction_through(second**2, third**2)})"
        formulas = [plain, f"min(1,{plain})", root, f"min(1,{root})"]
    valid = []
    for text in formulas:
        with suppress(InputError):
            valid.append(conforming_rule("fw", text) or text)
    return valid


def _fraction_through(second: float, third: float) -> str:
    """The formula a/(t + b), with short a and b, that has these values at t = 2 and t = 3."""
    a = 1 / (1 / third - 1 / second)
    b = a / second - 2
    a, b = (float(Fraction(number).limit_denominator(20)) for number in (a, b))
    if not b:
        return f"{a:g}/t"
    return f"{a:g}/(t{b:+g})"


def _ends_of_move(now: Transition) -> Matrix:
    """Without a NEP oracle, the move is taken to head for the linear one's answer."""
    if now.trace.vertices is None and not now.trace.problem.feasible_set.has_nep:
        return now.answers(now.gradient)
    return headed_for(now)


def _typical_step(traces: Sequence[Trace], t: int) -> float:
    steps = []
    for trace in traces[:_FAILING]:
        if len(trace.points) > t and not trace.excesses[: t + 1].max() > trace.tolerance.length(t):
            now = Transition(trace, t)
            if not now.is_still:
                offsets = _ends_of_move(now) - now.x
                steps += [float(now.moved @ now.moved / ahead) for ahead in offsets @ now.moved if ahead > 0]
    return sorted(steps)[len(steps) // 2] if steps else 0.0
