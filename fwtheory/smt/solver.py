"""Runs z3 on SMT-LIB text, in a child that can be killed.

Its work is limited by z3's own count of resources, so a busy machine gives the same answers as an idle one.
The clock is only a backstop, for the loops in which z3 does not count.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from multiprocessing.connection import Connection
from typing import Any, Literal, Self

from fwtheory.runtime.children import Worker, WorkerDied
from fwtheory.smt.scaling import scaled_cases

Status = Literal["sat", "unsat", "unknown"]

RESOURCES = 4_000_000
_BACKSTOP_SECONDS = 60
_DIGITS = 40
# How fast a procedure is depends on luck, and most on the order of the variables. So several are tried, each
# with a share of the resources.
_Attempt = tuple[str, dict[str, Any], float]
_FIRST_ATTEMPTS: list[_Attempt] = [("qfnra-nlsat", {}, 1 / 32), ("smt", {}, 1 / 32)]
_LATER_ATTEMPTS: list[_Attempt] = [
    *(("qfnra-nlsat", {"variable_ordering_strategy": order}, 1 / 16) for order in (2, 1, 5, 3, 4, 0)),
    ("smt", {"random_seed": 1}, 1 / 8),
    ("qfnra-nlsat", {"seed": 1, "shuffle_vars": True}, 1 / 16),
]


@dataclass(frozen=True)
class Answer:
    """With "sat" come the variables' values. An irrational one is rounded, and then `is_rounded`."""

    status: Status
    values: Mapping[str, Fraction] = field(default_factory=dict)
    is_rounded: bool = False


class Solver:
    """Use it under `with`. One child serves all its questions, and each is decided afresh.

    Once it has answered "unknown" `most_unknown` times, it gives that answer without trying.
    """

    def __init__(self, backstop_seconds: float = _BACKSTOP_SECONDS, most_unknown: float = math.inf) -> None:
        self._patience = most_unknown
        self._backstop_seconds = backstop_seconds
        self._worker: Worker | None = None

    def decide(self, script: str, resources: int = RESOURCES) -> Answer:
        answer = self._ask(script, resources) if self._patience > 0 else Answer("unknown")
        self._patience -= answer.status == "unknown"
        return answer

    def _ask(self, script: str, resources: int) -> Answer:
        if self._worker is None:
            self._worker = Worker(_serve)
        self._worker.send((script, resources))
        try:
            if self._worker.has_news(self._backstop_seconds):
                answer: Answer = self._worker.receive()
                return answer
        except WorkerDied:
            pass
        self.close()
        return Answer("unknown")

    def close(self) -> None:
        if self._worker is not None:
            self._worker.close()
            self._worker = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _serve(pipe: Connection) -> None:
    while True:
        pipe.send(_decide(*pipe.recv()))


def _decide(script: str, resources: int) -> Answer:
    answer = _attempt(script, resources, _FIRST_ATTEMPTS)
    if answer.status == "unknown":
        answer = _lazily(script, resources)
    if answer.status == "unknown":
        answer = _in_other_units(script, resources)
    if answer.status == "unknown":
        answer = _attempt(script, resources, _LATER_ATTEMPTS)
    return answer


def _lazily(script: str, resources: int) -> Answer:
    """From the last assertion, it takes in others only as a model breaks them. Most are never needed."""
    import z3

    context = z3.Context()
    *waiting, last = z3.parse_smt2_string(script, ctx=context)
    waiting.sort(key=lambda formula: len(formula.sexpr()))
    taken = [last]
    while True:
        for order in (0, 2, 1, 5):
            solver = z3.Tactic("qfnra-nlsat", context).solver()
            solver.set(rlimit=max(1, resources // 32), variable_ordering_strategy=order)
            solver.add(taken)
            if (status := solver.check()) != z3.unknown:
                break
        if status != z3.sat:
            return Answer("unsat" if status == z3.unsat else "unknown")
        model = solver.model()
        broken = [each for each in waiting if not z3.is_true(model.eval(each, model_completion=True))]
        if not broken:
            return _values(model)
        taken.append(broken[0])
        waiting = [each for each in waiting if each is not broken[0]]


def _in_other_units(script: str, resources: int) -> Answer:
    answer = Answer("unknown")
    for case, fixed in scaled_cases(script):
        answer = _attempt(case, resources, _LATER_ATTEMPTS)
        if answer.status != "unsat":
            values = {name: Fraction(value) for name, value in fixed.items()}
            return replace(answer, values={**answer.values, **values}) if answer.status == "sat" else answer
    return answer


def _attempt(script: str, resources: int, attempts: list[_Attempt]) -> Answer:
    import z3

    for tactic, options, share in attempts:
        context = z3.Context()  # an old one would let earlier questions sway this one
        solver = z3.Tactic(tactic, context).solver()
        solver.set(rlimit=max(1, int(resources * share)), **options)
        solver.add(z3.parse_smt2_string(script, ctx=context))
        status = solver.check()
        if status == z3.unsat:
            return Answer("unsat")
        if status == z3.sat:
            return _values(solver.model())
    return Answer("unknown")


def _values(model: Any) -> Answer:
    import z3

    values, is_rounded = {}, False
    for variable in model.decls():
        value = model[variable]
        if z3.is_algebraic_value(value):
            value, is_rounded = value.approx(_DIGITS), True
        if z3.is_rational_value(value):
            values[variable.name()] = value.as_fraction()
    return Answer("sat", values, is_rounded)
