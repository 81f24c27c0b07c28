"""Gathers what the page shows, and fills in the templates."""

from typing import Any, NamedTuple

import jinja2

from fwtheory import __version__
from fwtheory.claims.results import Result
from fwtheory.exhibits import Figure, Section
from fwtheory.report import values
from fwtheory.report.assets import Assets, Picture
from fwtheory.report.mathml import typeset
from fwtheory.report.names import Names
from fwtheory.report.plane import draw_scene, scene_of
from fwtheory.report.standing import STANDINGS, Standing, headline, standing_of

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
    curve: Picture | None
    plane: Picture | None
    spread_csv: str


def render_page(document: dict[str, Any], results: list[Result], assets: Assets) -> str:
    """Adds the page's figures and data to `assets`."""
    kind, anchors = document.get("kind", "verify"), Names("top", "overview", "claims", "run")
    rows = [[getattr(result, column) for column in _SUMMARY_COLUMNS] for result in results]
    summary_csv = assets.add_table("results", _SUMMARY_COLUMNS, rows) if rows else ""
    entries = [_entry(result, kind, anchors.fresh(result.claim), assets) for result in results]
    return _template().render(
        document=document,
        kind=kind,
        subject=_SUBJECTS.get(kind, "A run"),
        headline=headline(kind, document["verdict"]),
        groups=[(standing, [one for one in entries if one.standing is standing]) for standing in STANDINGS],
        entries=sorted(entries, key=_urgency),
        summary_csv=summary_csv,
        sections=[_section(section, anchors, assets) for section in document.get("sections", [])],
        details={key: value for key, value in document.items() if key not in _SHOWN_ELSEWHERE},
        generator=__version__,
    )


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("fwtheory.report"), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters.update(
        typeset=typeset,
        shown=values.shown,
        tightness=values.tightness,
        exact_or_near=values.exact_or_near,
        listing=values.listing,
        thousands="{:,}".format,
    )
    return environment.get_template("page.html")


def _urgency(entry: _Entry) -> int:
    return {"failed": 0, "open": 1, "idle": 3}.get(entry.standing.style, 2)


def _entry(result: Result, kind: str, anchor: str, assets: Assets) -> _Entry:
    curve = assets.add_figure(_curve(result, result.curve)) if result.curve else None
    # The tightest case is what a hunt that refutes nothing has to show.
    case = result.witness or (result.tightest if kind == "hunt" else None)
    spread, spread_csv = result.tightness_spread, ""
    if any(spread):
        rows = [(index / len(spread), (index + 1) / len(spread), count) for index, count in enumerate(spread)]
        spread_csv = assets.add_table(f"{anchor}-tightness", ("from", "to", "instances"), rows)
    plane = _plane(case, f"{anchor}-plane", assets) if case else None
    return _Entry(result, standing_of(result, kind), anchor, curve, plane, spread_csv)


def _curve(result: Result, curve: dict[str, Any]) -> Figure:
    instance = "the counterexample" if result.verdict == "violated" else "one of the instances"
    return {
        "id": result.claim,
        "title": f"Bound and actual value on {instance}",
        "x_label": "step t",
        "y_label": "value",
        "x_scale": curve["x_scale"],
        "y_scale": curve["y_scale"],
        "series": [
            {"name": "actual", "x": curve["t"], "y": curve["actual"]},
            {"name": "bound", "x": curve["t"], "y": curve["bound"], "role": "bound"},
        ],
    }


def _plane(case: dict[str, Any], name: str, assets: Assets) -> Picture | None:
    if (scene := scene_of(case)) is None:
        return None
    drawing = draw_scene(scene)
    data = assets.add_table(name, ("part", "number", "x1", "x2"), scene.rows())
    title = "The polytope, level sets, optimal face and iterates"
    return Picture(title, "", drawing, assets.add_drawing(name, drawing), data)


def _section(section: Section, anchors: Names, assets: Assets) -> dict[str, Any]:
    tables = section.get("tables", [])
    return {
        "title": section["title"],
        "anchor": anchors.fresh(section["title"]),
        "paragraphs": [text for text in section.get("text", "").split("\n\n") if text.strip()],
        "pictures": [assets.add_figure(figure) for figure in section.get("figures", [])],
        "tables": [
            (table, assets.add_table(table["id"], table["columns"], table["rows"])) for table in tables
        ],
    }
