"""Writes a run's report, in an order that leaves the folder true wherever the process is killed."""

import itertools
import json
import math
import re
import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from fwtheory.claims.catalogue import loaded_from
from fwtheory.claims.results import Result, document
from fwtheory.files.atomic import format_json
from fwtheory.report.folder import holds, opened
from fwtheory.report.names import Names, candidates, is_file_in
from fwtheory.report.ownership import EVIDENCE, INDEX, RESULTS, Ledger
from fwtheory.report.schema import results_of

_EVIDENCE_KEYS = dict(zip(("witness", "certificate"), EVIDENCE, strict=True))


def publish(kind: str, results: Sequence[Result], out: Path, **details: Any) -> dict[str, Any]:
    """Notes in `results` where their evidence went, and gives the document. `details` are `document`'s."""
    with opened(out) as ledger:
        evidence = _file_evidence(results, ledger, keep_commands=False)
        published: dict[str, Any] = as_json(document(kind, results, **details))
        _write(ledger, published, results_of(published), evidence | {RESULTS: format_json(published) + "\n"})
    return published


def write_report(saved: dict[str, Any], out: Path) -> Path:
    """From a document as results.json holds it. Gives the path of the first page."""
    saved = as_json(saved)
    results = results_of(saved)
    with opened(out, saved) as ledger:
        found = _file_evidence(results, ledger, keep_commands=True)
        _write(
            ledger,
            saved,
            results,
            found if holds(out, saved) else found | {RESULTS: format_json(saved) + "\n"},
        )
    return out / INDEX


def _write(ledger: Ledger, saved: dict[str, Any], results: list[Result], found: dict[str, str]) -> None:
    # Jinja and the drawings are slow to import, which a run without a report should not pay.
    from fwtheory.report.assets import Assets
    from fwtheory.report.page import render_pages

    ledger.write({}, durable=True)
    stale = [name for name in ledger.ours if name != RESULTS and not name.startswith(EVIDENCE)]
    for name in sorted(stale, key=lambda name: (name != INDEX, not name.endswith(".html"))):
        ledger.remove(name)
    # What the run found is saved before anything is drawn.
    ledger.write(found, durable=True)
    assets = Assets(ledger.is_free)
    index = render_pages(saved, results, assets)
    ledger.write(assets.files | {INDEX: index}, durable=False)


def _file_evidence(results: Sequence[Result], ledger: Ledger, *, keep_commands: bool) -> dict[str, str]:
    """Names a file for each witness and certificate, apart from the user's. Gives those to be written."""
    files, names = {}, Names(ledger.is_free)
    for result, (key, subfolder) in itertools.product(results, _EVIDENCE_KEYS.items()):
        if (content := getattr(result, key)) is None:
            continue
        text, given = format_json(as_json(content)) + "\n", getattr(result, f"{key}_file")
        usual = f"{subfolder}/{re.sub(r'[^A-Za-z0-9_-]+', '-', result.claim)}.json"
        wanted = [name for name in (given, usual) if is_file_in(subfolder, name)]
        name = next(
            name
            for name in itertools.chain(wanted, candidates(result.claim, subfolder + "/{}.json"))
            if (ledger.is_free(name) or ledger.read_json(name) == json.loads(text)) and names.take(name)
        )
        if ledger.is_free(name):
            files[name] = text
        setattr(result, f"{key}_file", name)
        if (key == "witness" or result.witness is None) and not (keep_commands and name == given):
            load = ["--load", str(source)] if (source := loaded_from(result.claim)) else []
            result.replay = shlex.join(["fwtheory", "replay", str(ledger.folder / name), *load])
    return files


def as_json(value: Any) -> Any:
    """What a JSON file would give back, with null for what is not finite."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, dict):
        return {str(key): as_json(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        kinds = set(map(type, value))  # a witness may hold millions of numbers
        if kinds <= {int, str} or (kinds == {float} and math.isfinite(sum(value))):
            return value if isinstance(value, list) else list(value)
        return [as_json(entry) for entry in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
