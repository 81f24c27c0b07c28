"""Turns results into a document, and writes its report."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fwtheory.claims.results import Result, document
from fwtheory.claims.witness import locate_witnesses
from fwtheory.report import write_report


def publish(kind: str, results: Sequence[Result], out: Path, **details: Any) -> dict[str, Any]:
    """`details` are those of `document`."""
    locate_witnesses(results, out)
    published = document(kind, results, **details)
    write_report(published, out)
    return published
