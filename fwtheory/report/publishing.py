"""Writes a run's report, in an order that leaves the folder true wherever the process is killed."""

import contextlib
import itertools
import json
import math
import os
import re
import shlex
import sys
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from fwtheory.claims.catalogue import catalogue, loaded_from
from fwtheory.claims.results import Result, document
from fwtheory.formats.atomic import format_json
from fwtheory.methods.own import origin_of
from fwtheory.methods.registry import known_method
from fwtheory.report.folder import holds, opened
from fwtheory.report.names import Names, candidates, is_file_in
from fwtheory.report.ownership import EVIDENCE, INDEX, RESULTS, OwnFiles
from fwtheory.report.saved import entries, mapping
from fwtheory.report.schema import results_of
from fwtheory.runtime import extensions

_EVIDENCE_KEYS = dict(zip(("witness", "certificate"), EVIDENCE, strict=True))
_QUESTION_KEYS = ("kind", "claim", "conjecture", "assume", "sets", "method", "rule")


def publish(
    kind: str, results: Sequence[Result], out: Path, *, unreplayable: Collection[str] = (), **details: Any
) -> dict[str, Any]:
    """Notes in `results` where their evidence went, and gives the document. `details` are `document`'s.

    unreplayable: the claims that `fwtheory replay` cannot load, for which no command is given.
    """
    with opened(out) as own:
        evidence = _file_evidence(results, own, unreplayable=unreplayable)
        published: dict[str, Any] = as_json(document(kind, results, **details))
        _write(own, published, results_of(published), evidence | {RESULTS: format_json(published) + "\n"})
    return published


def write_report(saved: dict[str, Any], out: Path) -> Path:
    """From a document as results.json holds it. Gives the path of the first page."""
    saved = as_json(saved)
    results = results_of(saved)
    with opened(out, saved) as own:
        found = _file_evidence(results, own, keep_commands=True)
        _write(
            own,
            saved,
            results,
            found if holds(out, saved) else found | {RESULTS: format_json(saved) + "\n"},
        )
    return out / INDEX


def _write(own: OwnFiles, saved: dict[str, Any], results: list[Result], found: dict[str, str]) -> None:
    # Jinja and the drawings are slow to import, which a run without a report should not pay.
    import_matplotlib()
    from fwtheory.report.assets import Assets
    from fwtheory.report.page import render_pages

    own.write({}, durable=True)
    stale = [name for name in own.ours if name != RESULTS and not name.startswith(EVIDENCE)]
    for name in sorted(stale, key=lambda name: (name != INDEX, not name.endswith(".html"))):
        own.remove(name)
    # What the run found is saved before anything is drawn.
    own.write(found, durable=True)
    assets = Assets(own.is_free)
    index = render_pages(saved, results, assets, own.folder)
    own.write(assets.files | {INDEX: index}, durable=False)


def import_matplotlib() -> None:
    """A notebook's MPLBACKEND may name a module that is not installed here, and the report needs none."""
    if "matplotlib" in sys.modules or not os.environ.get("MPLBACKEND"):
        return
    backend = os.environ.pop("MPLBACKEND")
    try:
        import matplotlib
    finally:
        os.environ["MPLBACKEND"] = backend
    with contextlib.suppress(ValueError):
        matplotlib.rcParams["backend"] = backend  # for the user's own plots


def _file_evidence(
    results: Sequence[Result],
    own: OwnFiles,
    *,
    keep_commands: bool = False,
    unreplayable: Collection[str] = (),
) -> dict[str, str]:
    """Names a file for each witness and certificate, apart from the user's. Gives those to be written."""
    files, names = {}, Names(own.is_free)
    for result, (key, subfolder) in itertools.product(results, _EVIDENCE_KEYS.items()):
        if (content := getattr(result, key)) is None:
            continue
        text, given = format_json(as_json(content)) + "\n", getattr(result, f"{key}_file")
        usual = f"{subfolder}/{re.sub(r'[^A-Za-z0-9_-]+', '-', result.claim)}.json"
        wanted = [name for name in (given, usual) if is_file_in(subfolder, name)]
        name = next(
            name
            for name in itertools.chain(wanted, candidates(result.claim, subfolder + "/{}.json"))
            if _may_hold(own, name, text) and names.take(name)
        )
        if own.is_free(name):
            files[name] = text
            files |= {file: query for file, query in _queries(content, name) if own.is_free(file)}
        setattr(result, f"{key}_file", name)
        if (key == "witness" or result.witness is None) and not (keep_commands and name == given):
            can_replay = result.claim not in unreplayable and _names_its_claim(content)
            result.replay = _replay_command(result.claim, content, own.folder / name) if can_replay else ""
    return files


def _queries(evidence: Any, name: str) -> Iterator[tuple[str, str]]:
    """A proof's questions to the SMT solver, as files beside it that another solver can read."""
    for number, query in enumerate(entries(mapping(evidence).get("queries")), start=1):
        if isinstance(script := mapping(query).get("smtlib"), str):
            yield f"{name.removesuffix('.json')}.{number}.smt2", script


def _may_hold(own: OwnFiles, name: str, text: str) -> bool:
    """Whether the file is new, or holds this evidence already, or is our earlier one on the same question."""
    if not os.path.lexists(own.folder / name):
        return True
    old, new = own.read_json(name), json.loads(text)
    return bool(old == new or (own.is_free(name) and _question(old) == _question(new)))


def _question(evidence: Any) -> list[Any]:
    """What a witness or a certificate is about. All conjectures have one id, so that does not tell."""
    if not isinstance(evidence, dict):
        return []
    question = [evidence.get(key) for key in _QUESTION_KEYS]
    if evidence.get("kind") == "certificate":
        return [*question, evidence.get("steps"), evidence.get("covers")]
    violation = evidence.get("violation")
    return [*question, violation.get("statement") if isinstance(violation, dict) else None]


def _names_its_claim(evidence: dict[str, Any]) -> bool:
    """False for a claim that a script made, which `replay` would not find."""
    if evidence.get("kind") not in ("claim", "certificate") or "conjecture" in evidence:
        return True
    claim = str(evidence.get("claim"))
    return loaded_from(claim) is not None or claim in catalogue()


def _replay_command(claim: str, evidence: dict[str, Any], file: Path) -> str:
    """Empty where the method is a user's, and no file offers it."""
    words = ["fwtheory", "replay", _as_argument(file)]
    if source := loaded_from(claim):
        words += ["--load", _as_argument(source)]
    elif (method := known_method(str(evidence.get("method")))) and method.is_own:
        if (origin := origin_of(method)) is None:
            return ""
        path, name = origin
        if path.is_relative_to(Path.cwd()):
            path = path.relative_to(Path.cwd())
        words += ["--method", f"{_as_argument(path)}:{name}"]
    for path in extensions.loaded():  # a constant, a quantity or a set may come from any of them
        if path != source:
            words += ["--load", _as_argument(path)]
    return shlex.join(words)


def _as_argument(path: Path) -> str:
    """A leading dash would be read as an option."""
    return f"./{path}" if str(path).startswith("-") else str(path)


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
