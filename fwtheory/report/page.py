"""Fills in the templates: the first page, and a page for each result."""

import itertools
from pathlib import Path
from typing import Any

from fwtheory import __version__
from fwtheory.claims.results import Result
from fwtheory.report.article import article_of
from fwtheory.report.assets import Assets
from fwtheory.report.erratum import erratum_of
from fwtheory.report.names import Names
from fwtheory.report.saved import mapping, notes_of
from fwtheory.report.standing import STANDINGS, headline, standing_of
from fwtheory.report.templating import render
from fwtheory.report.tiles import CONFORMANCE, Entry, shelves_of
from fwtheory.report.values import shown
from fwtheory.runtime.exhibits import Section, Table

_SUBJECTS = {
    "verify": "Claims on generated problems",
    "check": "The claims on one problem",
    "guard": "An implementation on generated problems",
    "hunt": "A search for a counterexample",
    "prove": "A statement, for every smooth convex function",
    "replay": "A saved file, decided again",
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
    "notes",
    "unchecked",
)
_FIXED_ANCHORS = ("top", "overview", "errata", "claims", "run", "glossary")
# So many characters fit across a phone.
_PHONE_WIDTH = 40


def render_pages(document: dict[str, Any], results: list[Result], assets: Assets, folder: Path) -> str:
    """Gives the first page, and adds the others to `assets`. Without tiles, the first shows the results."""
    kind, anchors = document.get("kind", "verify"), Names(lambda name: name not in _FIXED_ANCHORS)
    # `prove` has two results where it encloses a constant: the proof above and the counterexample below.
    has_tiles = len(results) > (2 if kind == "prove" else 1)
    entries = [
        Entry(
            result,
            standing_of(result, kind),
            anchors.fresh(result.claim),
            assets.names.fresh(result.claim, "pages/{}.html") if has_tiles else "",
        )
        for result in results
    ]
    shelves = shelves_of(entries)
    articles = {entry.anchor: article_of(entry, kind, assets, folder) for entry in entries}
    sections = [_section(section, anchors, assets) for section in document.get("sections", [])]
    common = {
        "document": document,
        "kind": kind,
        "generator": __version__,
        "notes": notes_of(document),
        "articles": articles,
        "errata_by_anchor": {entry.anchor: erratum_of(entry, entries) for entry in entries},
        "sections": sections,
    }
    for tile in (tile for tiles in shelves.values() for tile in tiles) if has_tiles else ():
        for entry in tile.entries:
            assets.files[entry.page] = render("result.html", **common, root="../", tile=tile, entry=entry)
    rows = [[getattr(result, column) for column in _SUMMARY_COLUMNS] for result in results]
    return render(
        "index.html",
        **common,
        root="",
        subject=_SUBJECTS.get(kind, "A run"),
        headline=headline(kind, document["verdict"], results),
        tally=[(standing, [one for one in entries if one.standing is standing]) for standing in STANDINGS],
        entries=entries,
        shelves=shelves,
        has_tiles=has_tiles,
        # On one problem its constants matter most, unless a trace is on trial.
        leads_with_sections=has_tiles and kind == "check" and CONFORMANCE not in shelves,
        summary_csv=assets.add_table("results", _SUMMARY_COLUMNS, rows) if rows else "",
        unchecked=mapping(document.get("unchecked")),
        details=_details(document),
    )


def _details(document: dict[str, Any]) -> dict[str, Any]:
    """A command's own keys. Nested ones are for programs; readers get the sections."""
    details = {key: value for key, value in document.items() if key not in _SHOWN_ELSEWHERE}
    return {key: value for key, value in details.items() if not _is_nested(value)}


def _is_nested(value: Any) -> bool:
    parts = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return any(isinstance(part, dict | list) for part in parts)


def _section(section: Section, anchors: Names, assets: Assets) -> dict[str, Any]:
    return {
        "title": section["title"],
        "anchor": anchors.fresh(section["title"]),
        "paragraphs": [text for text in section.get("text", "").split("\n\n") if text.strip()],
        "pictures": [assets.add_figure(figure) for figure in section.get("figures", [])],
        "figure_ids": [figure["id"] for figure in section.get("figures", [])],
        "tables": [_table(table, assets) for table in section.get("tables", [])],
    }


def _table(table: Table, assets: Assets) -> dict[str, Any]:
    """On a phone, a table that is too wide is set as one block a row."""
    columns = itertools.zip_longest(table["columns"], *table["rows"], fillvalue="")
    least_width = sum(2 + max(map(_unbroken_length, column)) for column in columns)
    return {
        **table,
        "stacks": least_width > _PHONE_WIDTH,
        "csv": assets.add_table(table["id"], table["columns"], table["rows"]),
    }


def _unbroken_length(cell: Any) -> int:
    """Short cells stay on one line, and prose needs room for a few words."""
    text = shown(cell)
    return max([min(len(text), 18), *map(len, text.split())])
