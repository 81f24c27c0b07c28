"""Exact vertex and facet enumeration, against cddlib's in GMP rationals.

    python benchmarks/enumeration.py FOLDER

FOLDER holds .ine and .ext files, such as cddlib's examples. Needs cddexec_gmp (Debian's libcdd-tools).
Both sides get the same rows. cddlib's time is that of its process, less that of a run on one interval.
"""

import argparse
import resource
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np

from fwtheory.exact.arrays import Matrix, exact
from fwtheory.exact.polyhedra import Rows, hull_of, vertices_of
from fwtheory.formats import cdd
from fwtheory.runtime.errors import InputError

_REPEATS = 30
_INTERVAL = "H-representation\nbegin\n2 2 rational\n0 1\n1 -1\nend\n"


def as_written(path: Path) -> tuple[Any, ...]:
    """The file's points, or its inequalities and equalities, redundant ones included."""
    with (
        mock.patch.object(cdd, "polytope_of_points", lambda points, *_, **__: (points,)),
        mock.patch.object(cdd, "polytope_of_rows", lambda upper, equal, *_, **__: (upper, equal)),
    ):
        return cdd.read_polytope(path)


def cdd_text(kind: str, table: Matrix, equalities: int = 0) -> str:
    linearity = f"linearity {equalities} {' '.join(map(str, range(1, equalities + 1)))}\n" * bool(equalities)
    rows = "\n".join(" ".join(map(str, row)) for row in table)
    return f"{kind}-representation\n{linearity}begin\n{len(table)} {table.shape[1]} rational\n{rows}\nend\n"


def points_text(points: Matrix) -> str:
    return cdd_text("V", np.column_stack([exact([1] * len(points)), points]))


def rows_text(inequalities: Rows, equalities: Rows) -> str:
    normals, offsets = equalities.joined(inequalities)
    return cdd_text("H", np.column_stack([offsets, -normals]), len(equalities.offsets))


def cdd_run(text: str) -> tuple[float, int]:
    """CPU seconds, and the number of rows in the answer."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    output = subprocess.run(["cddexec_gmp", "--rep"], input=text, capture_output=True, text=True, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return seconds, int(output.stdout.rpartition("begin")[2].split()[0])


def own_run(enumerate_: Callable[[], int]) -> tuple[float, int]:
    start = time.process_time()
    count = enumerate_()
    return time.process_time() - start, count


def compare(name: str, text: str, enumerate_: Callable[[], int]) -> tuple[float, float]:
    ours, count = min(own_run(enumerate_) for _ in range(_REPEATS))
    theirs, expected = min(cdd_run(text) for _ in range(_REPEATS))
    theirs -= min(cdd_run(_INTERVAL)[0] for _ in range(_REPEATS))
    assert count == expected, f"{name}: {count} rows, and cddlib has {expected}"
    ratio = f"{ours / theirs:.2f}" if theirs > 0 else "too quick to time"
    print(f"| {name} | {count} | {ours * 1e3:.2f} | {theirs * 1e3:.2f} | {ratio} |", flush=True)
    return ours, theirs


def measure(path: Path) -> tuple[float, float]:
    data = as_written(path)
    if len(data) == 2:
        return compare(f"{path.name}, vertices", rows_text(*data), lambda: len(vertices_of(*data)))
    return compare(
        f"{path.name}, facets",
        points_text(*data),
        lambda: sum(len(rows.offsets) for rows in hull_of(*data)[1:]),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    print("| File | Found | fwtheory (ms) | cddlib (ms) | Ratio |\n| --- | ---: | ---: | ---: | ---: |")
    times = []
    for path in sorted([*folder.glob("*.ine"), *folder.glob("*.ext")]):
        try:
            times.append(measure(path))
        except InputError:  # empty or unbounded
            continue
    ours, theirs = np.sum(times, axis=0)
    print(f"| all | | {ours * 1e3:.2f} | {theirs * 1e3:.2f} | {ours / theirs:.2f} |")


if __name__ == "__main__":
    main()
