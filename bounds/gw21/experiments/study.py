"""What an experiment returns, and the comparisons between its methods."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from fwtheory.runtime.exhibits import Section, Table
from fwtheory.runtime.progress import progress_bar
from fwtheory.runtime.workers import parallel_map

from .measure import TARGET, Contender, Curve, Instance, mean_curve, measure

Cost: TypeAlias = Literal["iterations", "seconds"]
Gap: TypeAlias = Literal["primal_gap", "duality_gap"]
SetUp: TypeAlias = Callable[[int], tuple[Instance, Sequence[Contender]]]
GAPS: tuple[Gap, ...] = ("primal_gap", "duality_gap")


class Entry(NamedTuple):
    """One method's result over all runs. `reached` counts those that got to the target."""

    label: str
    curve: Curve
    iterations: float
    reached: int
    colour: int = 0

    def summary(self) -> dict[str, Any]:
        return {
            "primal_gap": float(self.curve.primal_gap[-1]),
            "duality_gap": float(self.curve.duality_gap[-1]),
            "iterations": round(self.iterations),
            "seconds": float(self.curve.seconds[-1]),
            "runs_at_target": self.reached,
        }


class Finding(NamedTuple):
    """Something that the paper reports, beside what was measured."""

    topic: str
    paper: str
    measured: str
    agrees: bool
    depends_on_timing: bool = False


class Study(NamedTuple):
    """`facts` holds `f_star` and the other numbers that the JSON gives about the problem."""

    title: str
    facts: dict[str, Any]
    entries: dict[str, Entry]
    findings: list[Finding]
    sections: list[Section]


def race(name: str, runs: int, set_up: SetUp, *, most_workers: int = 1) -> dict[str, Entry]:
    """Within a run the methods take turns on one core, so that the machine's load hits all alike."""
    curves: dict[tuple[str, str], list[Curve]] = {}
    with progress_bar(name, total=runs, unit="run") as bar:
        for measured in parallel_map(partial(_one_run, set_up), range(runs), most_workers=most_workers):
            for names, curve in measured.items():
                curves.setdefault(names, []).append(curve)
            bar.update()
    # A long run of a method looks like its short one.
    methods = list(dict.fromkeys(key.removesuffix("-long") for key, _ in curves))
    return {
        key: _entry(label, each, methods.index(key.removesuffix("-long")))
        for (key, label), each in curves.items()
    }


def _one_run(set_up: SetUp, run: int) -> dict[tuple[str, str], Curve]:
    instance, contenders = set_up(run)
    return {(contender.key, contender.label): measure(instance, contender) for contender in contenders}


def _entry(label: str, curves: list[Curve], colour: int) -> Entry:
    mean, reached = mean_curve(curves), sum(bool(each.primal_gap[-1] <= TARGET) for each in curves)
    return Entry(label, mean, float(mean.iterations[-1]), reached, colour)


def lead(entry: Entry, rival: Entry, cost: Cost, gap: Gap = "primal_gap") -> float:
    """The rival's gap over the entry's, at the cost at which the first of the two stopped."""
    horizon = min(getattr(one.curve, cost)[-1] for one in (entry, rival))

    def log_gap(curve: Curve) -> Any:
        # A gap at rounding level can be zero or negative.
        gaps = np.maximum(getattr(curve, gap), np.finfo(float).tiny)
        return np.interp(horizon, getattr(curve, cost), np.log(gaps))

    return float(np.exp(log_gap(rival.curve) - log_gap(entry.curve)))


def ahead(entry: Entry, rivals: Iterable[Entry], cost: Cost, gap: Gap = "primal_gap") -> Finding:
    """Tests the paper's statement that `entry` outperforms all of `rivals`."""
    leads = {rival.label: lead(entry, rival, cost, gap) for rival in rivals}
    sides = {
        "ahead of": [f"{label} ({_factor(factor)})" for label, factor in leads.items() if factor > 1],
        "behind": [f"{label} ({_factor(1 / factor)})" for label, factor in leads.items() if factor <= 1],
    }
    return Finding(
        f"{entry.label}: {gap.replace('_', ' ')} by {'time' if cost == 'seconds' else cost}",
        f"ahead of {', '.join(leads)}",
        "; ".join(f"{side} {', '.join(labels)}" for side, labels in sides.items() if labels),
        agrees=not sides["behind"],
        depends_on_timing=cost == "seconds",
    )


def _factor(factor: float) -> str:
    return f"{float(f'{factor:.2g}'):g}×"


def tables(study: Study) -> list[Table]:
    """The findings, and where each method ended."""
    findings: Table = {
        "id": "paper-and-measured",
        "title": "The paper beside this run",
        "columns": ["Topic", "Paper", "Measured", "Outcome", "Depends on timing"],
        "rows": [
            [topic, paper, measured, "agrees" if agrees else "differs", "yes" if timed else "no"]
            for topic, paper, measured, agrees, timed in study.findings
        ],
        "caption": "A factor is the ratio of two mean gaps, where the first of the two methods stopped.",
    }
    ends: Table = {
        "id": "final-gaps",
        "title": "Where each method ended",
        "columns": ["Method", "Primal gap", "Duality gap", "Iterations", "Seconds", "Runs at target"],
        "rows": [[entry.label, *entry.summary().values()] for entry in study.entries.values()],
        "caption": f"Means over the runs, in CPU seconds. A run stops at the target gap of {TARGET:g}.",
    }
    return [findings, ends]
