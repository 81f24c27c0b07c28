"""Reports: an offline page with its figures, data and witnesses, made from a results document alone."""

from pathlib import Path
from typing import Any


def write_report(document: dict[str, Any], folder: Path) -> Path:
    """Writes index.html, results.json, figures/, data/ and witnesses/, and returns the page's path."""
    # Matplotlib and Jinja take a second to import, which a run without a report should not pay.
    from fwtheory.report.folder import write_folder

    return write_folder(document, Path(folder))
