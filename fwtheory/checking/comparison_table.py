"""The comparison of the methods, for the terminal, the JSON and the report."""

from collections.abc import Mapping
from typing import Any

from fwtheory.checking.comparison import CONTENDERS, MOST_GUARANTEED, TARGET, Progress
from fwtheory.report.terminal import table
from fwtheory.runtime.budget import LATE
from fwtheory.runtime.exhibits import Figure, Section, Series, Table, log_figure

_TITLE = f"Steps to {TARGET:g} of the first error"
_COLUMNS = ["method", "guarantee", "guaranteed", "actual", "remark"]
_LEAST_END, _MOST_POINTS = 10, 100
_CAPTION = (
    "The runs are in floats, with line search, and for Algorithm 2 with the best of ρ = 1, ½, ¼, … at each "
    "step. The guarantees of DICG and Algorithm 2 are for the steps that their theorems prescribe."
)


def comparison_json(found: Mapping[str, Progress]) -> list[dict[str, Any]]:
    rows = []
    for contender in CONTENDERS if found else ():
        run = found.get(contender.method) or Progress(contender.method, reason=LATE)
        for name in contender.claims:
            guarantee = found.get(name) or Progress(name, reason=LATE)
            rows.append(
                {
                    "title": contender.title,
                    "method": contender.method,
                    "claim": name,
                    "guaranteed_steps": guarantee.reached,
                    "actual_steps": run.reached,
                    "steps_run": max(run.errors, default=0),
                    "reason": guarantee.reason,
                    "run_reason": run.reason,
                }
            )
    return rows


def _cells(row: Mapping[str, Any]) -> list[str]:
    guaranteed = "" if row["reason"] else f"> {MOST_GUARANTEED:.0e}"
    if count := row["guaranteed_steps"]:
        guaranteed = f"{count:,}" if count < 10**7 else f"{count:.1e}"
    actual = f"> {row['steps_run']:,}" if row["steps_run"] else ""
    actual = f"{row['actual_steps']:,}" if row["actual_steps"] else actual
    return [row["title"], row["claim"], guaranteed, actual, row["reason"] or row["run_reason"]]


def comparison_text(found: Mapping[str, Progress]) -> str:
    rows = [_cells(row) for row in comparison_json(found)]
    return f"{_TITLE}:\n{table(_COLUMNS, rows, right=(2, 3))}" if any(row[2] for row in rows) else ""


def comparison_section(found: Mapping[str, Progress]) -> list[Section]:
    if not comparison_text(found):
        return []
    rows: list[list[Any]] = [
        [*_cells(row)[:-1], _end(found.get(row["method"])), _cells(row)[-1]] for row in comparison_json(found)
    ]
    columns = [*_COLUMNS[:-1], "the run ended", _COLUMNS[-1]]
    steps: Table = {"id": "comparison-steps", "title": _TITLE, "columns": columns, "rows": rows}
    return [
        {"title": "The methods compared", "text": _CAPTION, "figures": _figures(found), "tables": [steps]}
    ]


def _end(run: Progress | None) -> str:
    if run is None or not run.errors:
        return ""
    last = max(run.errors)
    if run.precision is None:
        return f"at step {last:,}, with error {run.errors[last]:.2g}"
    return f"at step {last:,}, optimal to within {run.precision:.2g}"


def _figures(found: Mapping[str, Progress]) -> list[Figure]:
    series: list[Series] = []
    runs = [run for each in CONTENDERS if (run := found.get(each.method)) and run.errors]
    if not runs:
        return []
    end = max(_LEAST_END, *(max(run.errors) for run in runs))
    for colour, contender in enumerate(CONTENDERS):
        if (run := found.get(contender.method)) and run.errors:
            series.append(_series(contender.title, run, end) | {"colour": colour})
            series += [
                _series(name, found[name], end) | {"role": "bound", "of": contender.title}
                for name in contender.claims
                if name in found and found[name].errors
            ]
    ends = [1.0, float(end)]
    series.append({"name": "the table's target", "x": ends, "y": [runs[0].target] * 2, "role": "bound"})
    caption = ""
    if any(run.precision is not None for run in runs):
        caption = "A run that is optimal to the precision of f* ends there, and is drawn at that precision."
    title = "Each method's error, and its guarantees"
    return [log_figure("comparison", title, "step t", "error f(x) − f*", series, caption)]


def _series(name: str, progress: Progress, end: int) -> Series:
    """With every step that the table names."""
    errors, last = dict(progress.errors), max(progress.errors)
    if progress.precision is not None:
        errors[last] = progress.precision
    times = [t for t in sorted(errors) if t <= end]
    if len(times) > _MOST_POINTS:
        times = [t for t in times if t <= _MOST_POINTS or t % 10 == 0 or t in (progress.reached, last)]
    return {"name": name, "x": list(map(float, times)), "y": [errors[t] for t in times]}
