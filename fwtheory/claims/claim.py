"""A claim: one statement, from which its check, its typeset form and its proof steps all come."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import sympy

from fwtheory.claims.case import Case
from fwtheory.claims.definitions import (
    first_step_of,
    formula_definitions,
    last_iterate,
    looks_ahead,
    read_definitions,
    require_step_sizes,
    used,
    varies,
)
from fwtheory.claims.families import family_names
from fwtheory.claims.own_variables import own_definitions
from fwtheory.claims.parts import Assumption, Free, LateSamples, Line, Sample, Setting, Typed
from fwtheory.claims.results import Evidence, Verdict
from fwtheory.claims.shifts import shifted_definitions
from fwtheory.claims.sides import Sense, Side, sense_of, usual_bound_side
from fwtheory.claims.symbols import eta, rho, t
from fwtheory.claims.tightness import decaying_factors, default_tightness, written_out
from fwtheory.formats.text import located, quoted
from fwtheory.formulas.compiling import choice, comparison, compiled, conjuncts
from fwtheory.formulas.notation import STANDARD, name_of
from fwtheory.formulas.schedules import Schedule, parse_schedule
from fwtheory.formulas.shifting import inner_formulas
from fwtheory.methods.registry import find_method, method_name, rule_for, schedule_of_rule
from fwtheory.runtime.errors import InputError
from fwtheory.runtime.exhibits import Commentary

__all__ = ["Assumption", "Claim", "Free", "Line", "Sample", "Setting"]

FUNCTION_CLASSES = ("convex", "nonconvex")


@dataclass(frozen=True, eq=False, kw_only=True)
class Claim:
    """A statement about a method's iterates, in the symbols of `fwtheory.symbols`.

    statement: a SymPy relation, or a tuple of them. The first bound is the one plotted.
    methods: each method that it is about, with the rules allowed. The first of each is the default.
        A method of your own is given as its generator function, and is kept here by its name.
    any_schedule: whether every formula in t is allowed beside "open-loop".
    sets: the families of sets that it is about. By default all.
    functions: "convex", or "nonconvex" for every β-smooth f.
    when: a relation, or a tuple of them, that picks the steps at which it is asserted.
    where: defines further symbols, each by an expression, a `Free` or a function of the step.
        Defining `eta` or `rho` sets what the method runs with. Defining `oracle_error` lets its oracle err.
    tightness: an expression that is 1 where the claim cannot be improved. By default it is actual/bound
        from t = 2 on, or for a linear rate the ratio of the exponents. None, where there is no measure.
    bound_side: "left" or "right". By default the right side is the bound, unless it alone measures the run.
    axis: what the steps are called in a plot. By default "step t", and a claim with no run has no plot.
    proof: its lines, each judged on every exact run. algebra: its steps that need no run.
    commentary: what its page says in words, or a function that gives that.
    group: the numbered result that it belongs to, such as "Theorem 1".
    horizon: how many steps make a run telling. milestones: relations that some run must end in.
    samples, known_cases: what `verify` runs. Without either, it draws general problems.
    allows_search: whether a case may replace the ρ of `where` by the search over 1, ½, ¼, …
    on_request: whether `check` and `guard` leave it out, unless it is named.
    tested_only: why `verify` asks the solver for neither its argument nor a proof. Empty, where it does.
    """

    id: str
    statement: Any
    title: str = ""
    source: str = ""
    note: str = ""
    commentary: Commentary | Callable[[], Commentary] | None = None
    group: str = ""
    methods: Mapping[Any, Sequence[str]] = field(default_factory=dict)
    any_schedule: bool = False
    sets: Sequence[str] = ()
    functions: str = "convex"
    assumes: Sequence[Assumption] = ()
    when: Any = None
    where: Mapping[Any, Any] = field(default_factory=dict)
    tightness: Any = "ratio"
    proof: Sequence[Line] = ()
    algebra: Sequence[Any] = ()
    expected: Verdict = "holds"
    evidence: Evidence = "exact"
    evidence_note: str = ""
    horizon: Any = None
    milestones: Mapping[str, Any] = field(default_factory=dict)
    axes: Literal["log-log", "semi-log", "linear"] = "log-log"
    samples: Sequence[Sample] = ()
    known_cases: Callable[[], Iterable[Case]] | None = None
    needs_problem: bool = True
    allows_search: bool = False
    setting: Setting | None = None
    typed: Typed | None = None
    on_request: bool = False
    tested_only: str = ""
    bound_side: Side | None = None
    axis: str = ""

    def __post_init__(self) -> None:
        if not (isinstance(self.id, str) and re.fullmatch(r"[\w.-]+(/[\w.-]+)?", self.id)):
            raise InputError(f"the claim id {self.id!r} is not of the form name or prefix/name")
        object.__setattr__(self, "sets", family_names(self.sets, self.id))
        with located(self.id):
            object.__setattr__(self, "proof", tuple(map(_line, _listed(self.proof, "proof"))))
            function_class(self.functions)
            self._check_parts()
            object.__setattr__(self, "methods", _by_name(self.methods))
            self._check_formulas()
            self._check_methods()
            self._check_names()

    def _check_parts(self) -> None:
        if self.expected not in ("holds", "violated"):
            raise InputError(f"expected: write 'holds' or 'violated', not {self.expected!r}")
        if self.bound_side not in (None, "left", "right"):
            raise InputError(f"bound_side: write 'left' or 'right', not {self.bound_side!r}")
        for name in ("title", "source", "note", "group", "axis"):
            if not isinstance(getattr(self, name), str):
                raise InputError(f"{name}: expected text")
        if not (self.commentary is None or isinstance(self.commentary, dict) or callable(self.commentary)):
            raise InputError("commentary: expected a dict such as {'summary': 'what the claim says'}")
        if not all(isinstance(each, tuple) and len(each) == 2 for each in _listed(self.assumes, "assumes")):
            raise InputError("assumes: expected a list of Assumption(text, relation)")
        if not isinstance(self.samples, LateSamples):
            self._check_samples()
        if not isinstance(self.methods, Mapping):
            raise InputError("methods: expected a dict such as {'fw': ['open-loop']}")

    def _check_samples(self) -> None:
        for sample in _listed(self.samples, "samples"):
            if not (isinstance(sample, Sample) and hasattr(sample.cases, "flatmap") and sample.share > 0):
                raise InputError("samples: expected a list of Sample(strategy), each with a positive share")
            if not isinstance(sample.least_examples, int):
                raise InputError("samples: least_examples: expected a whole number")

    def _check_formulas(self) -> None:
        if not self.relations:
            raise InputError("it states nothing")
        _ = self.definitions  # what is wrong with them is said first
        stated = (*self.relations, *(line.relation for line in self.proof))
        if any(relation is sympy.true or relation is sympy.false for relation in stated):
            raise InputError("SymPy settled a relation from the signs of its symbols alone")
        of_lines = conjuncts([line.when for line in self.proof])
        for relation in (*stated, *self.conditions, *self.hypotheses, *of_lines):
            if not isinstance(relation, sympy.Basic):
                raise InputError(f"{relation!r} is not a SymPy relation; for an equation use sympy.Eq")
            comparison(relation)
        for measure in (self.tightness, *(line.tightness for line in self.proof)):
            if isinstance(measure, sympy.Basic):
                compiled(measure)
            elif measure not in (None, "ratio"):
                raise InputError(f"tightness: expected a SymPy expression or None, not {measure!r}")
        for relation in self.hypotheses:
            if varies(relation, self.definitions):
                raise InputError(f"assumes: {relation} changes from step to step, so it belongs under when")
        for name in ("eta", "rho", "oracle_error"):
            if self._runs_with(name) and (ahead := looks_ahead([self.definitions[name]], self.definitions)):
                raise InputError(
                    f"where: {name} cannot depend on {min(map(str, ahead))}, which follows from it"
                )

    def _check_methods(self) -> None:
        if not self.is_plain_run:  # a setting may have players of its own
            return
        for name, rules in self.methods.items():
            method = find_method(name)
            for rule in _listed(rules, f"methods: {name}"):
                rule_for(method, rule)
                if schedule_of_rule(rule) is not None and "eta" in self.definitions:
                    raise InputError(f"the rule {rule} and the eta under where both set the step")
            if self.has_inexact_oracle and "lmo" not in method.parameters:
                raise InputError(f"oracle_error: it needs a method that takes `lmo`, and {name} does not")
        if self._runs_with("eta"):
            require_step_sizes(self.definitions)
        if self.is_about_next_step and not self.methods:
            raise InputError("it speaks of the next step, and so needs methods")

    def _check_names(self) -> None:
        """A user's quantity may take a standard name, unless a reader could then mistake it."""
        meant = {*self._written_symbols, *self.where}
        methods = [find_method(name) for name in self.methods] if self.is_plain_run else []
        if methods:
            meant.add(t)
        if any("open-loop" in method.rules for method in methods):
            meant.add(eta)
        if any(method.traits.takes_rho for method in methods):
            meant.add(rho)
        for symbol in self.where:
            if STANDARD.get(symbol.name) in meant - {symbol}:
                raise InputError(
                    f"where: a quantity of your own is called {symbol}, and so is a standard one that the"
                    f" claim or its method uses. Rename it, or import {symbol} from fwtheory.symbols"
                )

    def _runs_with(self, name: str) -> bool:
        """Algorithm 2 takes no η, so a claim on it may use that name for any number."""
        if name not in self.definitions or not self.is_plain_run:
            return False
        return name != "eta" or any("open-loop" in find_method(each).rules for each in self.methods)

    def allows(self, method: str, rule: str | None) -> bool:
        if method not in self.methods:
            return False
        rules = self.methods[method]
        if rule is None or rule in rules:
            return True
        if (given := _schedule(rule)) is None:
            return False
        if self.fixes_step_sizes and not (self._runs_with("eta") and self._defines_eta_as(given)):
            return False
        if self.any_schedule and "open-loop" in rules:
            return True
        return any(own is not None and own.same_as(given) for own in map(_schedule, rules))

    def _defines_eta_as(self, schedule: Schedule) -> bool:
        formula = written_out(eta, self.definitions)
        return formula.free_symbols <= {t} and schedule.same_as(Schedule(formula, str(formula), "where: eta"))

    @property
    def fixes_step_sizes(self) -> bool:
        """Whether its own `eta` would override a schedule. One that is code may follow the schedule."""
        return isinstance(self.definitions.get("eta"), sympy.Basic | Free)

    @property
    def is_plain_run(self) -> bool:
        return self.setting is None

    @property
    def has_inexact_oracle(self) -> bool:
        return "oracle_error" in self.definitions

    @property
    def beyond_convex_model(self) -> str:
        """Why no fact about convex functions and exact oracles may be used on it. Empty, where any may."""
        if self.functions == "nonconvex":
            return "the claim is about functions that need not be convex"
        if self.has_inexact_oracle:
            return "the claim's oracle is inexact"
        return ""

    @cached_property
    def has_irrational_steps(self) -> bool:
        """Whether a rule of it is a formula such as 1/sqrt(t). Then its runs are in floats."""
        rules = [rule for rules in self.methods.values() for rule in rules] if self.is_plain_run else []
        return any(not schedule.is_rational for schedule in map(schedule_of_rule, rules) if schedule)

    @cached_property
    def relations(self) -> tuple[Any, ...]:
        return conjuncts(self.statement)

    @cached_property
    def plotted(self) -> Any:
        """The first relation, unless it only gives a sign and a later one is a bound."""
        bounds = (each for each in self.relations if 0 not in each.args and each.rel_op != "==")
        return self.relations[0] if self.relations[0].rel_op == "==" else next(bounds, self.relations[0])

    @cached_property
    def side_of_bound(self) -> Side:
        """In the plotted relation."""
        return self.bound_side or usual_bound_side(self.plotted, self.definitions)

    @property
    def sense(self) -> Sense:
        return sense_of(self.plotted, self.side_of_bound)

    @property
    def axis_label(self) -> str:
        """Empty, where nothing changes from one judged case of it to the next."""
        if self.axis or self.methods:
            return self.axis or "step t"
        return self.setting.axis if self.setting else ""

    @property
    def scales(self) -> str:
        return "semi-log" if self.axes == "log-log" and self.is_linear_rate else self.axes

    @cached_property
    def conditions(self) -> tuple[Any, ...]:
        """The relations of `when`."""
        return conjuncts(self.when)

    @cached_property
    def hypotheses(self) -> tuple[Any, ...]:
        """The relations of `assumes`."""
        return conjuncts(
            [test for _, test in self.assumes if isinstance(test, sympy.Basic) or not callable(test)]
        )

    @cached_property
    def definitions(self) -> dict[str, Any]:
        """`where`, the methods' variables and the shifted symbols, by the key of each value in a frame."""
        given = read_definitions({**self.setting.where, **self.where} if self.setting else self.where)
        given |= formula_definitions(self._written_symbols, given)
        methods = map(find_method, self.methods) if self.is_plain_run else ()
        symbols = used(self._written_symbols, given)
        given |= own_definitions(symbols, given, methods)
        if not any(map(inner_formulas, symbols)):
            return given
        return given | shifted_definitions(symbols, given, self._only_schedule)

    @cached_property
    def _written_symbols(self) -> frozenset[Any]:
        """Those in any formula that it was given."""
        parts = [*self.relations, *self.conditions, *self.hypotheses, self.tightness, self.horizon]
        parts += self.milestones.values()
        for line in self.proof:
            parts += [line.relation, line.tightness, *conjuncts(line.when)]
        return frozenset(used([*parts, *self.where.values()], {}))

    @property
    def _only_schedule(self) -> Schedule | None:
        """The η of all its runs, where they have the same. Under a rule that is no formula it is 2/(t+1)."""
        if self.any_schedule or not all(self.methods.values()):
            return None
        rules = [rule for name, rules in self.methods.items() for rule in _listed(rules, f"methods: {name}")]
        first, *others = [_schedule(rule) or _schedule("open-loop") for rule in rules or ["open-loop"]]
        return first if all(map(first.same_as, others)) else None

    @cached_property
    def free(self) -> dict[str, Free]:
        """By the names under which a case gives them."""
        return {name_of(key): value for key, value in self.definitions.items() if isinstance(value, Free)}

    @cached_property
    def is_about_next_step(self) -> bool:
        return bool(looks_ahead((*self.relations, *self.conditions), self.definitions))

    def steps_for(self, step: int) -> int:
        """How many steps a run needs, so that the statement and its proof can be judged at this one."""
        return max(step, last_iterate(self._judged, self.definitions, step) - 1)

    @cached_property
    def _judged(self) -> tuple[Any, ...]:
        of_lines = conjuncts([(line.relation, line.when) for line in self.proof])
        return *self.relations, *self.conditions, *self.hypotheses, *of_lines

    def first_step_of(self, expression: Any) -> int:
        return first_step_of(expression, self.definitions)

    @cached_property
    def is_linear_rate(self) -> bool:
        return bool(decaying_factors(written_out(comparison(self.plotted).larger, self.definitions)))

    @cached_property
    def tightness_formula(self) -> Any:
        if self.tightness != "ratio":
            return self.tightness
        measure = default_tightness(self.plotted, self.definitions)
        return choice(2, t, measure, 0) if self.first_measured_step == 2 else measure

    @cached_property
    def first_measured_step(self) -> int:
        """A rate is often attained at t = 1 by its very form, which says nothing of it."""
        if self.tightness != "ratio" or self.typed or not self.methods:
            return 1
        measure = default_tightness(self.plotted, self.definitions)
        return 2 if measure is not None and t in measure.free_symbols else 1

    @cached_property
    def symbols(self) -> frozenset[Any]:
        """All the symbols that the statement, its definitions and its hypotheses use."""
        parts = (*self.relations, *self.conditions, *self.hypotheses, *self.where, *self.definitions.values())
        return frozenset(used(parts, {}))


def function_class(name: Any) -> str:
    if not isinstance(name, str) or name not in FUNCTION_CLASSES:
        raise InputError(f"functions: expected {' or '.join(FUNCTION_CLASSES)}, not {quoted(str(name))}")
    return name


def _listed(given: Any, name: str) -> Sequence[Any]:
    if not isinstance(given, list | tuple) or hasattr(given, "_fields"):
        raise InputError(f"{name}: expected a list")
    return given


def _by_name(methods: Mapping[Any, Sequence[str]]) -> dict[str, Sequence[str]]:
    return {method_name(each) if callable(each) else each: rules for each, rules in methods.items()}


def _line(given: Any) -> Line:
    return given if isinstance(given, Line) else Line(given)


def _schedule(rule: str) -> Any:
    return parse_schedule("2/(t+1)") if rule == "open-loop" else schedule_of_rule(rule)
