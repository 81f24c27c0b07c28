"""`--baseline`, for the commands that compare their results with saved ones."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fwtheory.claims.results import Result
from fwtheory.report.baseline import regressions
from fwtheory.report.schema import read_results, results_of
from fwtheory.runtime.exhibits import Section


def add_baseline(parser: argparse.ArgumentParser) -> None:
    summary = "an earlier run's results.json; says what got worse since"
    parser.add_argument("--baseline", type=Path, metavar="FILE", help=summary)


def read_baseline(path: Path | None) -> list[Result] | None:
    """Call it before the work, so that a bad file costs no run, and `--out` may replace this one."""
    if path is None:
        return None
    file = path / "results.json" if path.is_dir() else path
    return results_of(read_results(file))


def compared(
    baseline: Sequence[Result] | None,
    results: Sequence[Result],
    *,
    footer: str = "",
    sections: Sequence[Section] = (),
) -> dict[str, Any]:
    """The keywords for `finish`, with the comparison ahead of the given footer and sections."""
    if baseline is None:
        return {"footer": footer, "sections": sections}
    worse = regressions(baseline, results)
    lines = [f"{entry['claim']} {entry['change']}" for entry in worse]
    lines = ["".join(filter(str.isprintable, line)) for line in lines]
    headline = "Worse than the baseline:" if worse else "Nothing is worse than in the baseline."
    section: Section = {"title": "Against the baseline", "text": "\n\n".join([headline, *lines])}
    text = "\n  ".join([headline, *lines])
    return {"footer": f"\n{text}\n{footer}", "sections": [section, *sections], "regressions": worse}
