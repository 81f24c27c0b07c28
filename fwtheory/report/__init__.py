"""Reports: offline pages with their figures, data and witnesses, made from a results document alone."""

from pathlib import Path
from typing import Any


def write_report(document: dict[str, Any], folder: Path) -> Path:
    from fwtheory.report.publishing import write_report

    return write_report(document, Path(folder))
