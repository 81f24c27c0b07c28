"""The section of a report that shows the problem which was checked."""

import json
import textwrap

from fwtheory.claims.case import Case
from fwtheory.claims.catalogue import find_claim
from fwtheory.claims.frames import Run
from fwtheory.claims.symbols import (
    D_F,
    D_K,
    D_L,
    NOTATION,
    D_star,
    alpha,
    beta,
    d,
    delta,
    dim_F,
    h_1,
    mu,
    mu_face,
)
from fwtheory.constants import Constants
from fwtheory.exact.real import enclose
from fwtheory.exact.short import brief, enclosure_text
from fwtheory.support.errors import NotApplicable, Undecided
from fwtheory.support.exhibits import Section, Table

_LONGEST_PROBLEM = 2000


def problem_section(constants: Constants) -> Section:
    """The problem, and the constants in its bounds as far as the checks needed to know them."""
    run = Run(find_claim("classic/gap-certificate"), Case(constants.problem), constants=constants)
    rows: list[list[str | int | float | None]] = []
    for symbol in (d, dim_F, h_1, beta, alpha, delta, D_K**2, D_F**2, D_star**2, D_L**2, mu**2, mu_face**2):
        try:
            lo, hi = enclose(run.evaluate(symbol))
            value = brief(lo) if lo == hi else f"in {enclosure_text(lo, hi)}"
        except (NotApplicable, Undecided) as error:
            value = str(error)
        rows.append([str(symbol), value, NOTATION[symbol.as_base_exp()[0]].meaning])
    table: Table = {"id": "constants", "title": "Constants", "columns": ["name", "value", "is"], "rows": rows}
    written = json.dumps(constants.problem.describe())
    return {"title": "The problem", "text": textwrap.shorten(written, _LONGEST_PROBLEM), "tables": [table]}
