"""Says what got worse since an earlier run, and what could not be compared with it."""

import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from fwtheory.claims.results import Result
from fwtheory.report.ownership import RESULTS
from fwtheory.report.publishing import publish
from fwtheory.report.schema import read_results, results_of
from fwtheory.report.slowdown import pairs_of, slowdowns
from fwtheory.report.terminal import label_of, printable
from fwtheory.report.values import counted
from fwtheory.runtime.errors import InputError
from fwtheory.runtime.exhibits import Section
from fwtheory.traces.checks import REPLY

# Other budgets move these figures a little, which is no news.
_FEWER_INSTANCES = 0.5
_GREATER_TIGHTNESS = 0.1
_NAMED = 3
_TOO_OLD = "the errors and the oracle calls, which the version that saved the baseline did not record"
_OTHER_PROBLEMS = "the errors and the oracle calls, since no problem is in both runs"


@dataclass
class Comparison:
    """worse: one `claim` and its `change` for each regression. problems: how many were in both runs.

    slowdowns: those of the changes that are in the errors or the calls.
    """

    worse: list[dict[str, str]] = field(default_factory=list)
    uncompared: list[str] = field(default_factory=list)
    problems: int = 0
    slowdowns: list[str] = field(default_factory=list)

    def absorb(self, other: "Comparison") -> None:
        self.worse += other.worse
        self.uncompared += [each for each in other.uncompared if each not in self.uncompared]
        self.problems += other.problems
        self.slowdowns += other.slowdowns

    @property
    def lines(self) -> list[str]:
        """A headline, and the rest."""
        claims: dict[str, list[str]] = {}
        for entry in self.worse:
            name = entry["claim"]
            if entry["change"] in self.slowdowns:  # a guard keeps its runs with this check
                name = name.replace(REPLY, "the code")
            claims.setdefault(entry["change"], []).append(name)
        lines = ["Worse than the baseline:" if self.worse else "Nothing is worse than in the baseline."]
        if self.uncompared and not self.worse:
            lines = ["Of what could be compared, nothing is worse than in the baseline."]
        lines += [f"{_some_of(names)} {change}" for change, names in claims.items()]
        if self.problems:
            lines.append(f"The errors were compared on {counted(self.problems, 'problem')}.")
        lines += [f"Not compared: {what}." for what in self.uncompared]
        return [printable(line.replace("\n", " ")) for line in lines]

    def __str__(self) -> str:
        return "\n  ".join(self.lines)

    def added_to(self, details: Mapping[str, Any]) -> dict[str, Any]:
        """The further keys of a document, with this comparison as their first section."""
        section: Section = {"title": "Against the baseline", "text": "\n\n".join(self.lines)}
        sections = [section, *details.get("sections", ())]
        return {**details, "sections": sections, "regressions": self.worse, "uncompared": self.uncompared}


class Baseline(NamedTuple):
    """`must_hold` says that a regression is a failure."""

    results: Sequence[Result]
    seed: int | None = None
    kind: str = ""
    records_errors: bool = True
    must_hold: bool = False

    def compare(self, results: Sequence[Result], seed: int | None = None) -> Comparison:
        found, earlier = Comparison(), {label_of(old): old for old in self.results}
        # Tightness is that of the worst case met, so it moves with the seed and with the version's search.
        has_same_cases = (self.seed or 0) == (seed or 0) and (self.records_errors or self.kind != "verify")
        is_random = any(run.get("varies") for result in results for run in result.reached)
        problems, changes = set(), []
        for new in results:
            old = earlier.pop(label_of(new), None)
            told = list(_changes(old, new, has_same_cases and not is_random))
            if old is not None:
                pairs = pairs_of(old.reached, new.reached)
                problems |= {before["problem"] for before, _ in pairs}
                slower, uncompared = slowdowns(pairs)
                told += slower
                found.slowdowns += slower
                found.uncompared += [each for each in uncompared if each not in found.uncompared]
            changes += [(label_of(new), change) for change in told]
        changes += [(name, "is no longer checked") for name, old in earlier.items() if not _badness(old)]
        found.worse = [{"claim": claim, "change": change} for claim, change in changes]
        found.problems = len(problems)

        if results and not {label_of(old) for old in self.results} & set(map(label_of, results)):
            found.uncompared.append(f"{_some_of(list(map(label_of, results)))}, which the baseline lacks")
        elif not self.records_errors:
            found.uncompared.append(_TOO_OLD)
        elif not problems and any(result.reached for result in (*self.results, *results)):
            found.uncompared.append(_OTHER_PROBLEMS)
        if (self.seed or 0) != (seed or 0):
            found.uncompared.append(f"the tightness, since the baseline has the seed {self.seed or 0}")
        elif not has_same_cases:
            found.uncompared.append("the tightness, since that version drew other cases")
        return found


class Observer(Protocol):
    """The pytest plugin, which compares the calls that a test makes with a baseline of its own."""

    baseline: Baseline | None

    def saw(self, results: Sequence[Result], seed: int | None) -> None: ...


OBSERVER: ContextVar[Observer | None] = ContextVar("observer", default=None)


def conclude(
    kind: str,
    results: Sequence[Result],
    out: str | os.PathLike[str] | None,
    baseline: Baseline | None,
    **details: Any,
) -> None:
    """Ends a call from Python, which prints nothing and has no exit status. `details` are `document`'s."""
    __tracebackhide__ = True
    if observer := OBSERVER.get():
        observer.saw(results, details.get("seed"))
    comparison = baseline.compare(results, details.get("seed")) if baseline else None
    if out is not None:
        publish(kind, results, Path(out), **(comparison.added_to(details) if comparison else details))
    if baseline and comparison and comparison.worse and baseline.must_hold:
        raise AssertionError(f"\n{comparison}")
    if comparison and (comparison.worse or comparison.uncompared):
        warnings.warn(str(comparison), stacklevel=3)


def read_baseline(path: str | os.PathLike[str] | None, fail_on_regression: bool = False) -> Baseline | None:
    """Call it before the work, so that a bad file costs no run, and the new report may replace this one."""
    if not isinstance(fail_on_regression, bool):
        raise InputError(f"fail_on_regression: expected True or False, not {fail_on_regression!r:.40}")
    if path is None:
        if fail_on_regression:
            raise InputError("failing on a regression needs a baseline: the results.json of an earlier run")
        return None
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"baseline: expected the path of a results.json or its folder, not {path!r:.40}")
    file = Path(path, RESULTS) if Path(path).is_dir() else Path(path)
    saved = read_results(file)
    if not saved["results"]:
        raise InputError(f"{file}: holds no result to compare with")
    for index, result in enumerate(results := results_of(saved)):
        for run in result.reached:
            if not 0 < len(run["t"]) == len(run["errors"]) or min(*run["errors"], run["noise"]) < 0:
                raise InputError(f"{file}: results[{index}].reached: expected an error ≥ 0 for each step")
    records_errors = any("reached" in entry for entry in saved["results"])
    return Baseline(results, saved.get("seed"), saved.get("kind", ""), records_errors, fail_on_regression)


def _some_of(names: Sequence[str]) -> str:
    if len(names) == 1:
        return names[0]
    if len(names) <= _NAMED:
        return f"each of {', '.join(names)}"
    return f"each of {', '.join(names[:_NAMED])} and {len(names) - _NAMED} more"


def _badness(result: Result) -> int:
    if result.verdict == result.expected:
        return 0
    return 2 if result.verdict in ("violated", "holds") else 1


def _changes(old: Result | None, new: Result, has_same_cases: bool) -> Iterator[str]:
    if old is None:
        if _badness(new) == 2:
            yield f"is new, and {new.verdict}"
    elif _badness(new) > _badness(old):
        yield f"went from {old.verdict} to {new.verdict}"
    elif old.verdict == new.verdict == "holds":
        if new.instances < _FEWER_INSTANCES * old.instances:
            yield f"was tested on {new.instances} instances, down from {old.instances}"
        if old.tightness is None or new.tightness is None or not has_same_cases:
            return
        if new.tightness > old.tightness + _GREATER_TIGHTNESS:
            yield f"came nearer to its bound: tightness {new.tightness:.3g}, up from {old.tightness:.3g}"
