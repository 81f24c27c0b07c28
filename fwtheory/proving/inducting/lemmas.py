"""Finds the facts about one step from which an induction can be made. They depend on the method alone."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

from flint import fmpq

from fwtheory.exact.arrays import ONE, ZERO
from fwtheory.proving.checker.by_induction import relation_in
from fwtheory.proving.checker.generic.facts import HERE, NEXT, GenericFacts
from fwtheory.proving.checker.generic.in_t import Varies, value_at
from fwtheory.proving.checker.generic.lemmas import slack_of
from fwtheory.proving.checker.generic.step import GenericStep
from fwtheory.proving.checker.terms import OutsideModel
from fwtheory.proving.inducting.multipliers import Cone

DIAMETER = ("D_K",)
_NEAR_THE_OPTIMUM = ("D_star", "dist")
_PLAIN = (
    "h <= gap",
    "h_next <= h",
    "dist**2 <= D_K**2",
    "dist**2 <= D_L**2",
    "D_L**2 <= D_K**2",
    "D_star**2 <= D_F**2",
    "D_F**2 <= D_K**2",
    "D_star**2 <= D_K**2",
    "h <= model_gap",
    "variance <= D_K**2/2",
)
# From this step on, the variance can carry a weight under every usual schedule.
_FIRST_WITH_VARIANCE = 4


class Lemma(NamedTuple):
    """`saved` is its entry in a certificate."""

    relation: Any
    saved: dict[str, Any]


class Recursion(NamedTuple):
    """`potential` is at least h, and the next one is at most (1 − step) times it, plus β·Σ errors[D]·D²."""

    potential: str
    errors: dict[str, Any]
    lemma: Lemma


class StepLemmas:
    """`size` is the share of x_t that a step gives up, or the schedule's where a rule chooses the step."""

    def __init__(self, step: GenericStep) -> None:
        self.step, self._facts = step, GenericFacts(step)
        self._cone = Cone(self._facts)
        kept = step.places[NEXT].get(HERE, ZERO)
        self.size = 1 - kept if step.subject.is_open_loop else step.eta

    @cached_property
    def plain(self) -> list[Lemma]:
        return [found[0] for text in _PLAIN if (found := self._least(text, ()))]

    @cached_property
    def progress(self) -> tuple[Lemma, list[Any]] | None:
        """What a step gains in terms of the gap, and the factor of βD² in its error."""
        return self._least(f"h_next <= h - {times(self.size, 'gap')}", DIAMETER)

    @cached_property
    def recursions(self) -> list[Recursion]:
        found = []
        for potential, following, lengths in self._potentials():
            if least := self._least(f"{following} <= {times(1 - self.size, potential)}", lengths):
                found.append(Recursion(potential, dict(zip(lengths, least[1], strict=True)), least[0]))
        return found

    def _potentials(self) -> Iterator[tuple[str, str, Sequence[str]]]:
        """Each with its value at t + 1, and the lengths in which its error is measured."""
        errors = {"h": "h_next", "model_gap": "after(model_gap)"}
        for error, following in errors.items():
            yield error, following, DIAMETER
        if any(call.weight is not None for call in self.step.move.calls):
            yield "h", "h_next", _NEAR_THE_OPTIMUM
        if not self.step.subject.is_open_loop or self.step.first < _FIRST_WITH_VARIANCE:
            return
        # A step adds η²‖v − x‖²/2 to the error and η(1 − η)‖v − x‖² to the variance. This weight evens them.
        with suppress(Varies, ZeroDivisionError):
            next_weight = self.size / (2 * (1 - self.size))
            weight = value_at(next_weight, self.step.t - 1)
            for error, following in errors.items():
                yield (
                    f"{error} + {times(weight, 'beta*(D_K**2/2 - variance)')}",
                    f"{following} + {times(next_weight, 'beta*(D_K**2/2 - after(variance))')}",
                    DIAMETER,
                )

    def _least(self, text: str, lengths: Sequence[str]) -> tuple[Lemma, list[Any]] | None:
        """The inequality, with the least multiples of β times the squared lengths added to its right side."""
        try:
            slack = slack_of(relation_in(text, "lemma"), self._facts)
        except OutsideModel:
            return None
        if not (found := self._cone.multipliers(slack, [self._facts.form({name: ONE}) for name in lengths])):
            return None
        multipliers, factors = found
        for name, factor in zip(lengths, factors, strict=True):
            text += f" + {times(factor, f'beta*{name}**2')}" if factor != 0 else ""
        return Lemma(relation_in(text, "lemma"), {"lemma": text, "multipliers": _texts(multipliers)}), factors

    def link(self, number: int, relation: Any, step: GenericStep) -> Lemma | None:
        """One of a statement's relations, if it needs no induction. `step` is of the same claim."""
        try:
            found = self._cone.multipliers(slack_of(relation, GenericFacts(step)))
        except OutsideModel:
            return None
        return found and Lemma(relation, {"link": number, "multipliers": _texts(found[0])})


def times(factor: Any, term: str) -> str:
    """A multiple of a term, as text."""
    if " + " in term:
        term = f"({term})"
    written = str(factor)
    if factor == 1:
        return term
    if not isinstance(factor, fmpq) and written.startswith("1/"):
        return term + written[1:]
    return f"{written}*{term}"


def _texts(multipliers: dict[str, Any]) -> dict[str, str]:
    return {name: str(multiplier) for name, multiplier in multipliers.items()}
