"""Gathers a run's claims into tiles, one for each numbered result, and the tiles into shelves."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from fwtheory.claims.results import Result
from fwtheory.report.band import thumbnail
from fwtheory.report.saved import mapping
from fwtheory.report.standing import HELD, IDLE, PROVED, REFUTED, STANDINGS, VIOLATED, WEAK, Standing

_KINDS = ("Theorem", "Lemma", "Observation", "Algorithm", "Section")
_NUMBERED = re.compile(rf"\b({'|'.join(_KINDS)}) (\d{{1,4}})")
_VARIANT = re.compile(r"-(printed|numerical)$")
_PAPER = "gw21/"
OWN, CONFORMANCE, PAPER, LITERATURE = _SHELVES = (
    "Claims",
    "Conformance: is each step a legal move?",
    "The paper: Garber and Wolf, Frank-Wolfe with a Nearest Extreme Point Oracle",
    "The literature",
)


class Entry(NamedTuple):
    """`anchor` marks the claim on the first page, and `page` is its own."""

    result: Result
    standing: Standing
    anchor: str
    page: str

    @property
    def cause(self) -> str:
        """Why it failed or stayed open, in a line."""
        violation = mapping(mapping(self.result.witness).get("violation"))
        step = f"at step {violation['step']}" if "step" in violation else ""
        told = [f"{key} {violation[key]}" for key in ("expected", "found") if violation.get(key)]
        return "; ".join(filter(None, [step, *told, self.result.message]))


class Tile(NamedTuple):
    name: str
    entries: list[Entry]

    @property
    def lead(self) -> Entry:
        """The claim that says most about the result."""
        return min(self.entries, key=lambda entry: (entry.standing is IDLE, entry.standing is REFUTED))

    @property
    def news(self) -> Entry:
        """The claim that decides the tile's verdict. A variant that tested little does not."""
        worst = min(self.entries, key=lambda entry: STANDINGS.index(entry.standing))
        return self.lead if worst.standing in (WEAK, HELD, PROVED) else worst

    @property
    def standing(self) -> Standing:
        news = self.news
        if news.standing is not REFUTED or not news.result.claim.endswith("-printed"):
            return news.standing
        # An erratum in a proof or a remark leaves the result itself standing.
        errata = [entry.result.source for entry in self.entries if entry.standing is REFUTED]
        places = [
            "proof" if "proof of" in source else "remark" if "remark" in source else "" for source in errata
        ]
        if all(places):
            return REFUTED._replace(style="refuted aside", mark="!", name=f"Erratum in a {places[0]}")
        return REFUTED._replace(name="False as printed")

    @property
    def picture(self) -> dict[str, Any] | None:
        """None where it would show only what held, on a tile that failed."""
        shapes = thumbnail([self.lead.result, *(entry.result for entry in self.entries)])
        if shapes is None or (self.standing is VIOLATED and "run" not in shapes):
            return None
        names = {id(entry.result): self.label(entry) for entry in self.entries}
        return shapes | {"drawn": [(names[id(result)], result, peak) for result, peak in shapes["drawn"]]}

    def label(self, entry: Entry) -> str:
        """What tells a claim from the others of its tile."""
        name, own = entry.result.claim.rpartition("/")[2], self.name.lower().replace(" ", "-")
        is_repair = any(other.result.claim == f"{entry.result.claim}-printed" for other in self.entries)
        rest = re.sub(rf"{re.escape(own)}(?![^\W_])", "", name)
        rest = re.sub(rf"^{re.escape(own.partition('-')[0])}-(?=\d)", "", rest).replace("-", " ").strip()
        return rest or ("repaired" if is_repair else "statement")


def shelves_of(entries: Sequence[Entry]) -> dict[str, list[Tile]]:
    grouped: dict[str, dict[str, list[Entry]]] = {shelf: {} for shelf in _SHELVES}
    for entry in entries:
        grouped[_shelf(entry.result)].setdefault(_group(entry.result), []).append(entry)
    shelves = {shelf: [Tile(*each) for each in groups.items()] for shelf, groups in grouped.items() if groups}
    shelves.get(PAPER, []).sort(key=_place_in_the_paper)
    return shelves


def _shelf(result: Result) -> str:
    if result.claim.startswith((_PAPER, "conformance/")):
        return PAPER if result.claim.startswith(_PAPER) else CONFORMANCE
    is_cited = result.group and re.search(r"\b(19|20)\d\d\b", result.source)
    return LITERATURE if is_cited or result.claim.startswith("classic/") else OWN


def _group(result: Result) -> str:
    """Results of the first release name no group, and neither need a user's claims."""
    if result.group:
        return result.group
    if result.claim.startswith(_PAPER) and (numbered := _NUMBERED.search(result.source)):
        return numbered[0]
    return _VARIANT.sub("", result.claim.removeprefix("conformance/"))


def _place_in_the_paper(tile: Tile) -> tuple[int, int]:
    numbered = _NUMBERED.match(tile.name)
    return (_KINDS.index(numbered[1]), int(numbered[2])) if numbered else (len(_KINDS), 0)
