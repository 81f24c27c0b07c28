"""One instance on which a claim is checked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from fwtheory.exact.arrays import to_json
from fwtheory.methods.registry import method_name
from fwtheory.problem import Problem


@dataclass(frozen=True, eq=False, repr=False)
class Case:
    """A problem, and all that the method and the claim leave open. None means the claim's default.

    `ties` picks among tied answers of the oracle, one entry for each tie in turn, repeating.
    `inputs` holds the claim's own numbers, as rationals or nested lists of them.
    """

    problem: Problem | None = None
    method: str | None = None
    rule: str | None = None
    steps: int | None = None
    ties: tuple[int, ...] = ()
    inputs: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if callable(self.method):
            object.__setattr__(self, "method", method_name(self.method))

    def describe(self) -> dict[str, Any]:
        return {
            "problem": self.problem.describe() if self.problem else None,
            "method": self.method,
            "rule": self.rule,
            "steps": self.steps,
            "ties": list(self.ties),
            "inputs": {name: to_json(value) for name, value in self.inputs.items()},
        }

    def __repr__(self) -> str:
        return f"load_case({self.describe()})"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """Hypothesis would print the fields of a dataclass, which cannot be pasted."""
        printer.text(repr(self))
