"""Runs z3 on SMT-LIB text, in a child that can be killed.

Its work is limited by z3's own count of resources, so a busy machine gives the same answers as an idle one.
The clock is only a backstop, for the loops in which z3 does not count.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from multiprocessing.connection import Connection
from typing import Any, Literal, Self

from fwtheory.runtime.children import Worker, WorkerDied

Status = Literal["sat", "unsat", "unknown"]

RESOURCES = 2_000_000
_BACKSTOP_SECONDS = 60
_DIGITS = 40
# How fast a procedure is depends on luck, so each gets a share of the resources. The shares add up to 1.
_ATTEMPTS = (
    ("qfnra-nlsat", 0, 1 / 64),
    ("smt", 0, 3 / 64),
    ("qfnra-nlsat", 1, 1 / 16),
    ("qfnra-nlsat", 2, 1 / 16),
    ("qfnra-nlsat", 3, 1 / 16),
    ("smt", 1, 1 / 4),
    ("qfnra-nlsat", 4, 1 / 4),
    ("qfnra-nlsat", 0, 1 / 4),
)


@dataclass(frozen=True)
class Answer:
    """With "sat" come the variables' values. An irrational one is rounded, and then `is_rounded`."""

    status: Status
    values: Mapping[str, Fraction] = field(default_factory=dict)
    is_rounded: bool = False


class Solver:
    """Use it under `with`. One child serves all its questions, and each is decided afresh."""

    def __init__(self, backstop_seconds: float = _BACKSTOP_SECONDS) -> None:
        self._backstop_seconds = backstop_seconds
        self._worker: Worker | None = None

    def decide(self, script: str, resources: int = RESOURCES) -> Answer:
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
    import z3

    for tactic, seed, share in _ATTEMPTS:
        context = z3.Context()  # an old one would let earlier questions sway this one
        solver = z3.Tactic(tactic, context).solver()
        solver.set("rlimit", max(1, int(resources * share)))
        if seed and tactic == "smt":
            solver.set("random_seed", seed)
        elif seed:
            solver.set("seed", seed, "shuffle_vars", True)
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
