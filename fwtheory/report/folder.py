"""Writes a report's files, and removes the figures and data that only an earlier report had."""

import contextlib
import math
import re
from pathlib import Path
from typing import Any

import numpy as np

from fwtheory.files.atomic import write_json, write_text
from fwtheory.files.text import read_text
from fwtheory.report.assets import Assets
from fwtheory.report.page import render_page
from fwtheory.report.schema import results_of
from fwtheory.support.errors import InputError

_OUR_PAGE = '<meta name="generator" content="fwtheory'
_LINKED_ASSET = re.compile(r'href="(figures/[\w-]+\.svg|data/[\w-]+\.csv)"')


def write_folder(document: dict[str, Any], folder: Path) -> Path:
    document = _as_json(document)
    page = folder / "index.html"
    earlier = _assets_of(page)
    # What the run found is saved before anything is drawn.
    write_json(folder / "results.json", document)
    results = results_of(document, folder)
    for result in results:
        if result.witness is not None:
            write_json(folder / result.witness_file, result.witness)
    assets = Assets()
    html = render_page(document, results, assets)
    for name, content in assets.files.items():
        write_text(folder / name, content)
    write_text(page, html)
    for name in earlier - set(assets.files):
        with contextlib.suppress(OSError):
            (folder / name).unlink()
    return page


def _as_json(value: Any) -> Any:
    """What a JSON file would give back, with null for what is not finite."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, dict):
        return {str(key): _as_json(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_as_json(entry) for entry in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _assets_of(page: Path) -> set[str]:
    try:
        html = read_text(page)
    except InputError:
        return set()
    return set(_LINKED_ASSET.findall(html)) if _OUR_PAGE in html else set()
