"""Figures and tables as plain data, so that `results.json` holds all that a report shows."""

from typing import Literal, NotRequired, TypedDict


class Series(TypedDict):
    """A bound takes the colour of the earlier series that it is the bound `of`."""

    name: str
    x: list[float]
    y: list[float | None]
    role: NotRequired[Literal["actual", "bound"]]
    of: NotRequired[str]


class Figure(TypedDict):
    """`id` names the figure's SVG and CSV files, and is unique within a report."""

    id: str
    title: str
    x_label: str
    y_label: str
    x_scale: Literal["linear", "log"]
    y_scale: Literal["linear", "log"]
    series: list[Series]
    caption: NotRequired[str]


class Table(TypedDict):
    id: str
    title: str
    columns: list[str]
    rows: list[list[str | int | float | None]]
    caption: NotRequired[str]


class Section(TypedDict):
    title: str
    text: NotRequired[str]
    figures: NotRequired[list[Figure]]
    tables: NotRequired[list[Table]]


def log_figure(name: str, title: str, x: str, y: str, series: list[Series], caption: str = "") -> Figure:
    """`x` and `y` label the axes, which are logarithmic."""
    figure = Figure(id=name, title=title, x_label=x, y_label=y, x_scale="log", y_scale="log", series=series)
    return figure | {"caption": caption} if caption else figure
