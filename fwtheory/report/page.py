"""Gathers what the page shows, and fills in the templates."""

from typing import Any, NamedTuple

from fwtheory import __version__
from fwtheory.claims.results import Result
from fwtheory.report.assets import Assets, Picture
from fwtheory.report.names import Names
from fwtheory.report.pictures import pictures_of
from fwtheory.report.standing import STANDINGS, Standing, headline, standing_of
from fwtheory.report.templating import render
from fwtheory.support.exhibits import Section, Table

_SUBJECTS = {
    "verify": "The catalogue's claims on generated problems",
    "check": "The claims on one problem",
    "guard": "An implementation on generated problems",
    "hunt": "A search for a counterexample",
    "replay": "A witness, decided again",
    "experiment": "An experiment",
}
_SUMMARY_COLUMNS = (
    "claim",
    "verdict",
    "expected",
    "evidence",
    "instances",
    "checks",
    "undecided",
    "tightness",
)
_SHOWN_ELSEWHERE = (
    "format",
    "verdict",
    "kind",
    "version",
    "command",
    "seed",
    "message",
    "results",
    "sections",
)


class _Entry(NamedTuple):
    result: Result
    standing: Standing
    anchor: str
    pictures: list[Picture]


def render_page(document: dict[str, Any], results: list[Result], assets: Assets) -> str:
    """Adds the page's figures and data to `assets`."""
    kind, anchors = (
        document.get("kind", "verify"),
        Names(lambda name: name not in ("top", "overview", "claims", "run")),
    )
    rows = [[getattr(result, column) for column in _SUMMARY_COLUMNS] for result in results]
    summary_csv = assets.add_table("results", _SUMMARY_COLUMNS, rows) if rows else ""
    entries = [_entry(result, kind, anchors.fresh(result.claim), assets) for result in results]
    entries.sort(key=_urgency)
    return render(
        "page.html",
        document=document,
        kind=kind,
        subject=_SUBJECTS.get(kind, "A run"),
        headline=headline(kind, document["verdict"]),
        groups=[(standing, [one for one in entries if one.standing is standing]) for standing in STANDINGS],
        entries=entries,
        parts=_parts(entries),
        summary_csv=summary_csv,
        sections=[_section(section, anchors, assets) for section in document.get("sections", [])],
        details=_details(document),
        generator=__version__,
    )


def _details(document: dict[str, Any]) -> dict[str, Any]:
    """A command's own keys. Nested ones are for programs; readers get the sections."""
    details = {key: value for key, value in document.items() if key not in _SHOWN_ELSEWHERE}
    return {key: value for key, value in details.items() if not _is_nested(value)}


def _is_nested(value: Any) -> bool:
    parts = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return any(isinstance(part, dict | list) for part in parts)


def _parts(entries: list[_Entry]) -> dict[str, list[_Entry]]:
    """The guard's two kinds of check are listed apart."""
    conformance = [entry for entry in entries if entry.result.claim.startswith("conformance/")]
    if not conformance:
        return {"": entries}
    return {
        "Conformance: is each step a legal move?": conformance,
        "Guarantees: do the claims for this method hold?": [one for one in entries if one not in conformance],
    }


def _urgency(entry: _Entry) -> int:
    return {"failed": 0, "open": 1, "idle": 3}.get(entry.standing.style, 2)


def _entry(result: Result, kind: str, anchor: str, assets: Assets) -> _Entry:
    # The tightest case is what a hunt that refutes nothing has to show.
    case = result.witness or (result.tightest if kind == "hunt" else None)
    return _Entry(result, standing_of(result, kind), anchor, pictures_of(result, case, assets))


def _section(section: Section, anchors: Names, assets: Assets) -> dict[str, Any]:
    return {
        "title": section["title"],
        "anchor": anchors.fresh(section["title"]),
        "paragraphs": [text for text in section.get("text", "").split("\n\n") if text.strip()],
        "pictures": [assets.add_figure(figure) for figure in section.get("figures", [])],
        "tables": [_table(table, assets) for table in section.get("tables", [])],
    }


def _table(table: Table, assets: Assets) -> dict[str, Any]:
    """On a phone, a table with prose is set as one block a row."""
    has_prose = any(len(str(cell)) > 40 for row in table["rows"] for cell in row)
    return {
        **table,
        "has_prose": has_prose,
        "csv": assets.add_table(table["id"], table["columns"], table["rows"]),
    }
