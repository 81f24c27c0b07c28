"""The SVG and CSV files that a page links to."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from fwtheory.report.drawing import Drawing
from fwtheory.report.names import Names
from fwtheory.report.plots import draw_figure
from fwtheory.runtime.exhibits import Figure

_FORMULA = re.compile(r"\s*[-+=@＝＋－＠]|[\t\r\n]")
_PLAIN_NUMBER = re.compile(r"[-+]?\d+(\.\d*)?([eE][-+]?\d+|/\d+)?", re.ASCII)


class Picture(NamedTuple):
    title: str
    drawing: Drawing
    svg: str
    csv: str
    caption: str = ""


class Assets:
    """`files` maps each path within the report's folder to its content."""

    def __init__(self, is_free: Callable[[str], bool]) -> None:
        self.files: dict[str, str] = {}
        self.names = Names(is_free)

    def add_table(self, name: str, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
        path = self.names.fresh(name, "data/{}.csv")
        self.files[path] = csv_text(columns, rows)
        return path

    def add_picture(
        self, name: str, title: str, drawing: Drawing, columns: Sequence[str], rows: Iterable[Sequence[Any]]
    ) -> Picture:
        path = self.names.fresh(name, "figures/{}.svg")
        self.files[path] = drawing.svg
        return Picture(title, drawing, path, self.add_table(name, columns, rows))

    def add_figure(self, figure: Figure) -> Picture:
        picture = self.add_picture(figure["id"], figure["title"], draw_figure(figure), *_data(figure))
        return picture._replace(caption=figure.get("caption", ""))


def csv_text(columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    text = io.StringIO()
    # All text is quoted, so that no delimiter in it starts a new cell, whatever the reader's locale.
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([_inert(cell) for cell in row] for row in (columns, *rows))
    return text.getvalue()


def _data(figure: Figure) -> tuple[list[str], Iterable[Sequence[Any]]]:
    """One column a series where they share their x, and otherwise one row a point."""
    series = figure["series"]
    if series and all(one["x"] == series[0]["x"] for one in series):
        columns = [figure["x_label"], *(one["name"] for one in series)]
        return columns, zip(series[0]["x"], *(one["y"] for one in series), strict=False)
    rows = [(one["name"], *point) for one in series for point in zip(one["x"], one["y"], strict=False)]
    return ["series", figure["x_label"], figure["y_label"]], rows


def _inert(cell: Any) -> Any:
    """A spreadsheet would run text that begins like a formula."""
    if isinstance(cell, str) and _FORMULA.match(cell) and not _PLAIN_NUMBER.fullmatch(cell):
        return "'" + cell
    return cell
