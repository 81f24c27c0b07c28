"""Gathers what `check` finds, and decides what leads."""

import json
import math
import textwrap
from dataclasses import replace
from functools import cached_property
from typing import Any

from fwtheory.checking.comparison import Progress
from fwtheory.checking.comparison_table import comparison_json, comparison_section, comparison_text
from fwtheory.checking.declared import trust_note, trusted
from fwtheory.checking.figure import plot_of
from fwtheory.checking.printed import Printed, beside_printed
from fwtheory.checking.request import Request
from fwtheory.checking.shown_constants import ORDER, Constant
from fwtheory.checking.verdicts import range_text
from fwtheory.claims import symbols
from fwtheory.claims.catalogue import is_installed
from fwtheory.claims.claim import Claim
from fwtheory.claims.conjecture import echo
from fwtheory.claims.reasoning.argument import with_argument
from fwtheory.claims.results import Result, overall
from fwtheory.conformance.guarantees import NEEDS_MORE
from fwtheory.constants.enclosed import TOO_COSTLY, suits_rationals
from fwtheory.exact.arrays import to_float
from fwtheory.problem import Problem
from fwtheory.report.paper import Plot
from fwtheory.report.terminal import label_of, table
from fwtheory.runtime.budget import LATE
from fwtheory.runtime.errors import Cause
from fwtheory.runtime.exhibits import Section, Table

_MOST_ROWS = 8
_MOST_CURVE_POINTS = 1001
_LONGEST_PROBLEM, _MOST_DESCRIBED = 2000, 12
# A trace's verdict waits for no constant but these, which floats enclose on any problem.
_COSTLY = {
    *(symbols.sigma, symbols.delta, symbols.delta_inv, symbols.mu, symbols.mu_face, symbols.width),
    *(symbols.r_inner, symbols.dim_F, symbols.D_F, symbols.nonzeros, symbols.n_vertices),
}


class Answer:
    """A later result on a claim replaces the earlier one. Read it only once all is added."""

    def __init__(self, request: Request) -> None:
        self._request, self._claims = request, {claim.id: claim for claim in request.claims}
        self._results: dict[str, Result] = {}
        # None where the time ran out before it was read.
        self._problem = request.source if isinstance(request.source, Problem) else None
        self._notes = dict.fromkeys(self._problem.notes if self._problem else ())
        self._constants: dict[str, Constant] = {}
        self._progress: dict[str, Progress] = {}
        self._printed: dict[str, Result] = {}

    def add(self, item: object) -> None:
        if isinstance(item, Result):
            is_whole = self._request.trace is not None and self._request.steps is None
            self._results[label_of(item)] = replace(
                item,
                reached=[run | {"is_whole": True} for run in item.reached] if is_whole else item.reached,
                message=self._explained(item.message),
                evidence_note=f"{item.evidence_note} {self._trust_note}".strip(),
            )
        elif isinstance(item, Printed):
            self._printed[item.repair] = item.result
        elif isinstance(item, Constant):
            self._constants[item.key] = item
        elif isinstance(item, Progress):
            self._progress[item.name] = item._replace(reason=self._explained(item.reason))
        else:
            self._notes[str(item)] = None

    def _argued(self, result: Result) -> Result:
        """The catalogue's proofs would take longer than the check, so only those that were named get it."""
        claim = self._claims.get(result.claim)
        if claim is None or not claim.proof or (not self._request.is_named and is_installed(claim)):
            return result
        return with_argument(result, claim)

    @cached_property
    def _trust_note(self) -> str:
        return trust_note(self._problem) if self._problem else ""

    def _explained(self, reason: str) -> str:
        """On a small problem, floats come in only where rationals had too little time."""
        is_late = TOO_COSTLY in reason and self._problem and suits_rationals(self._problem)
        return reason.replace(TOO_COSTLY, f"and {LATE}") if is_late else reason

    @property
    def has_conformance(self) -> bool:
        return any(result.claim not in self._claims for result in self._results.values())

    @cached_property
    def unchecked(self) -> dict[str, str]:
        """On a trace, the claims that nobody asked for and that could not be judged, with the reasons."""
        if self._request.trace is None or self._request.is_named:
            return {}
        return {
            name: result.message
            for name, result in self._results.items()
            if name in self._claims
            and (result.verdict == "undecided" or result.message == NEEDS_MORE)
            and not _is_plain_rate(self._claims[name])
            and not _saw_a_failure(result)
        }

    @cached_property
    def results(self) -> list[Result]:
        """Of the claims that nobody named, a long curve keeps only some steps."""
        if self._request.is_named:
            return self._with_every_step
        return [replace(result, curve=_thinned(result.curve)) for result in self._with_every_step]

    @property
    def plot(self) -> Plot | None:
        request = self._request
        has_methods = request.has_several_methods or request.method is not None
        return plot_of(self._with_every_step, self._claims, request.named, has_methods=has_methods)

    @cached_property
    def _with_every_step(self) -> list[Result]:
        found = [
            beside_printed(self._argued(result), self._printed.get(result.claim))
            for result in self._results.values()
            if result.claim not in self.unchecked
        ]
        if not self._request.is_named:
            return sorted(found, key=lambda result: result.claim in self._claims)
        named = [result for result in found if result.claim in {claim.id for claim in self._request.named}]
        if overall(named) == "not-applicable" and overall(found) != "violated":
            return named  # legal steps are no pass for the claims that were asked about
        return found

    @property
    def shown(self) -> list[str] | None:
        """The checks, what fails as printed, the rates that say something, and the tightest of the rest."""
        if self._request.is_named:
            return None
        held = [each for each in self.results if each.verdict == "holds" and each.claim in self._claims]
        rates = [each for each in held if _is_telling_rate(self._claims[each.claim], each)]
        tight = [each for each in held if each.tightness and not each.weakness]
        repaired = [each for each in held if each.printed and each.printed["verdict"] == "violated"]
        ranked = [*repaired, *rates, *sorted(tight, key=lambda each: -(each.tightness or 0))]
        checks = [each for each in self.results if each.claim not in self._claims]
        leading = list(dict.fromkeys(each.claim for each in ranked))[:_MOST_ROWS]
        return leading + [each.claim for each in checks if each.verdict != "not-applicable"]

    @property
    def header(self) -> str:
        rows = [(each.name, _value(each), each.meaning) for each in self._ordered_constants]
        parts = [*map(echo, self._request.named), rows and table(("constant", "value", "is"), rows)]
        return "\n\n".join(part for part in parts if part)

    @property
    def remarks(self) -> str:
        return comparison_text(self._progress)

    @property
    def _ordered_constants(self) -> list[Constant]:
        return [self._constants[key] for key in ORDER if key in self._constants]

    def details(self) -> dict[str, Any]:
        """The keys of the JSON beside the results."""
        notes = list(filter(None, [*self._notes, self._trust_note]))
        for reason in dict.fromkeys(each for each in self.unchecked.values() if each != NEEDS_MORE):
            names = ", ".join(name for name, own in self.unchecked.items() if own == reason)
            notes.append(f"not checked: {names}, as {reason}")
        return {
            "notes": notes,
            "constants": {
                each.key: {"lo": str(each.lo), "hi": str(each.hi), "evidence": each.evidence}
                for each in self._ordered_constants
            },
            "trusted": trusted(self._problem) if self._problem else {},
            "comparison": comparison_json(self._progress),
            "unchecked": self.unchecked,
            "sections": [self._problem_section(), *comparison_section(self._progress)],
        }

    def _problem_section(self) -> Section:
        if (problem := self._problem) is None:
            return {"title": "The problem", "text": "It was not read to its end.", "tables": []}
        text = f"A {problem.objective.kind} objective on a set of the family {problem.feasible_set.family}, "
        text += f"in {len(problem.start)} coordinates."
        if len(problem.start) <= _MOST_DESCRIBED and self._request.trace is None:
            text = textwrap.shorten(json.dumps(problem.describe()), _LONGEST_PROBLEM)
        constants: Table = {
            "id": "constants",
            "title": "Constants",
            "columns": ["name", "value", "is", "evidence"],
            "rows": [
                [each.name, _value(each), each.meaning, each.evidence] for each in self._ordered_constants
            ],
        }
        return {"title": "The problem", "text": text, "tables": [constants] if constants["rows"] else []}


def _thinned(curve: dict[str, Any] | None) -> dict[str, Any] | None:
    if curve is None:
        return None
    stride = math.ceil(len(curve["t"]) / _MOST_CURVE_POINTS)
    return curve | {key: [*curve[key][:-1:stride], curve[key][-1]] for key in ("t", "actual", "bound")}


def _saw_a_failure(result: Result) -> bool:
    """One that could not be confirmed still stands in the way of a pass."""
    causes = (reason["cause"] for ledger in result.ledgers for reason in ledger["reasons"])
    return Cause.UNCONFIRMED.value in causes


def _is_rate(claim: Claim) -> bool:
    relation = claim.plotted
    is_bounded = relation.rel_op == "<=" and relation.lhs in (symbols.h, symbols.best_gap)
    return is_bounded and (claim.is_linear_rate or symbols.t in relation.rhs.free_symbols)


def _is_plain_rate(claim: Claim) -> bool:
    is_of_error = _is_rate(claim) and claim.plotted.lhs == symbols.h
    return is_of_error and not claim.is_linear_rate and not claim.symbols & _COSTLY


def _is_telling_rate(claim: Claim, result: Result) -> bool:
    """A linear rate is often so slow that it promises nothing within the run."""
    if not claim.is_linear_rate:
        return _is_rate(claim) and claim.is_plain_run
    actual, bound = ([v for v in (result.curve or {}).get(key, ()) if v] for key in ("actual", "bound"))
    return bool(actual and bound) and 2 * min(bound) < max(actual)


def _value(constant: Constant) -> str:
    lo, hi = constant.lo, constant.hi
    if lo == hi and lo.height_bits() <= 20:
        return str(lo)
    if (near := f"{to_float(lo):.6g}") == f"{to_float(hi):.6g}":
        return f"≈ {near}"
    return f"in {range_text(lo, hi)}"
