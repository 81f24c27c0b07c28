"""Figures and tables as plain data, so that `results.json` holds all that a report shows."""

from typing import Literal, NotRequired, TypedDict


class Series(TypedDict):
    """A bound takes the colour of the earlier series that it is the bound `of`.

    colour: its place in the palette, by which a method looks the same in every figure.
    """

    name: str
    x: list[float]
    y: list[float | None]
    role: NotRequired[Literal["actual", "bound"]]
    of: NotRequired[str]
    colour: NotRequired[int]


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


class Stage(TypedDict):
    """One stage of a worked example. Each of its `vectors` has a name, and exact entries."""

    title: str
    text: str
    vectors: dict[str, list[str]]


class Commentary(TypedDict, total=False):
    """What a page says about a claim, beside its formulas.

    cause, repair: of an erratum. The claim as printed and its repair both have them.
    stages: a worked example. `columns` names the groups of its vectors' entries, with their sizes.
    figure: the id of the figure that goes with it, where the report has one.
    """

    summary: str
    cause: str
    repair: str
    stages: list[Stage]
    columns: dict[str, int]
    figure: str


class Reached(TypedDict):
    """How far one run got: its `errors` f(x_t) − f* at the steps `t`, and its `calls` of each oracle.

    problem: a digest, by which a later run on the same problem is found.
    noise: errors below it cannot be told apart.
    is_whole: the code itself ended the run, so its last error stands for all later steps.
    varies: the code gave another run when it was asked again.
    """

    problem: str
    t: list[int]
    errors: list[float]
    noise: float
    calls: dict[str, int]
    is_whole: NotRequired[bool]
    varies: NotRequired[bool]


def log_figure(name: str, title: str, x: str, y: str, series: list[Series], caption: str = "") -> Figure:
    """`x` and `y` label the axes, which are logarithmic."""
    figure = Figure(id=name, title=title, x_label=x, y_label=y, x_scale="log", y_scale="log", series=series)
    return figure | {"caption": caption} if caption else figure
