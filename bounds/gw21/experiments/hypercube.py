"""Least squares over the hypercube: Section 4.1 of the paper, and its appendix."""

from dataclasses import replace
from functools import partial

import numpy as np

from fwtheory.methods.base import Tuning
from fwtheory.methods.rules import line_search
from fwtheory.runtime.exhibits import Section
from fwtheory.sets.box import hypercube

from .caching import CachingLeastSquares
from .figures import bound, gap_figure, gap_figures
from .measure import Contender, Instance
from .study import GAPS, Cost, Entry, Finding, Study, ahead, race
from .tuning import fista, nearby_search

ROWS, DIM, FACE_DIM = 175, 200, 5
_MAIN = ("fw", "away-fw", "fc-fw", "nep-fw", "nep-fc")
# By time, 1000 of the cheap steps would end before NEP FC does.
_LONG_STEPS, _LONG_AWAY_STEPS = 10_000, 3000
_BY_TIME = ("fw-long", "away-fw-long", "fc-fw", "nep-fw-long", "nep-fc")
# The paper's text does not list the counts that its appendix compares.
_OTHER_INNER_COUNTS = (10, 200)


def instance(seed: int, run: int) -> Instance:
    random = np.random.default_rng([seed, run])
    matrix = random.normal(size=(ROWS, DIM))
    optimum = random.integers(0, 2, DIM).astype(float)
    optimum[:FACE_DIM] = 0.5
    beta = float(np.linalg.norm(matrix, 2) ** 2)
    return Instance(CachingLeastSquares(matrix, matrix @ optimum), hypercube(DIM), np.zeros(DIM), beta, 0.0)


def contenders(beta: float) -> list[Contender]:
    plain = Tuning(beta)
    return [
        Contender("fw", "FW", "fw", plain),
        Contender("away-fw", "AFW", "away-fw", replace(plain, rule=line_search)),
        Contender("fc-fw", "FC", "fc-fw", replace(plain, inner_solver=fista(50, 5e4))),
        Contender("nep-fw", "NEP FW", "nep-fw", plain),
        Contender(
            "nep-fc", "NEP FC", "nep-fc", replace(plain, penalty=nearby_search, inner_solver=fista(50, 2e4))
        ),
        Contender("fw-long", "FW long", "fw", plain, _LONG_STEPS),
        Contender("away-fw-long", "AFW long", "away-fw", replace(plain, rule=line_search), _LONG_AWAY_STEPS),
        Contender("nep-fw-long", "NEP FW long", "nep-fw", plain, _LONG_STEPS),
        *(
            Contender(
                f"fc-fw-{count}", f"FC {count}", "fc-fw", replace(plain, inner_solver=fista(count, 5e4))
            )
            for count in _OTHER_INNER_COUNTS
        ),
    ]


def _set_up(seed: int, run: int) -> tuple[Instance, list[Contender]]:
    problem = instance(seed, run)
    return problem, contenders(problem.beta)


def study_hypercube(runs: int, seed: int) -> Study:
    # More workers would compete for memory, and so slow the methods with many atoms.
    entries = race("hypercube", runs, partial(_set_up, seed), most_workers=2)
    beta = float(np.mean([instance(seed, run).beta for run in range(runs)]))
    facts = {"f_star": 0.0, "runs": runs, "beta": beta}
    return Study(
        "Least squares over the hypercube", facts, entries, _findings(entries), _sections(entries, beta)
    )


def _findings(entries: dict[str, Entry]) -> list[Finding]:
    fw, away, corrective, nep_fw, nep_fc = (entries[key] for key in _MAIN)
    fw_long, away_long, _, nep_fw_long, _ = (entries[key] for key in _BY_TIME)
    return [
        ahead(nep_fc, [fw, away, corrective, nep_fw], "iterations"),
        ahead(nep_fc, [fw_long, away_long, corrective, nep_fw_long], "seconds"),
        ahead(nep_fw, [fw], "iterations"),
        ahead(nep_fw_long, [fw_long, away_long, corrective], "seconds"),
    ]


def _sections(entries: dict[str, Entry], beta: float) -> list[Section]:
    shown: dict[Cost, tuple[str, ...]] = {"iterations": _MAIN, "seconds": _BY_TIME}
    pair = [entries["fw"], entries["nep-fw"]]
    inner = [entry for key, entry in entries.items() if "fc" in key]
    iterations = entries["fw"].curve.iterations
    bounds = [
        bound("classic/fw-rate", "FW's bound", iterations, beta=beta, D_K_sq=DIM),
        bound("gw21/theorem-1a", "Theorem 1a", iterations, beta=beta, D_star_sq=FACE_DIM, D_L_sq=DIM),
    ]
    return [
        {
            "title": "All methods",
            "text": f"½‖Ax − b‖² with a Gaussian {ROWS} × {DIM} matrix, drawn afresh for each run, and an "
            f"optimum on a face of dimension {FACE_DIM}. FW and NEP FW take the step 2/(t+1), and FC and "
            "NEP FC take 50 FISTA iterations a step. The long runs go on past 1000 steps, so as to last as "
            "long as NEP FC.",
            "figures": [
                gap_figure("all", [entries[key] for key in keys], gap, cost)
                for gap in GAPS
                for cost, keys in shown.items()
            ],
        },
        {
            "title": "FW and NEP FW, with their bounds",
            "text": f"The bounds take the mean β, the optimal face's diameter √{FACE_DIM} for D* and D_K for "
            "D_L. As in the paper, NEP FW skips line 5, which the proof needs only for a D_L below D_K. "
            "The other theorems need α, which is not known here.",
            "figures": [gap_figure("bounds", pair, "primal_gap", "iterations", bounds)],
        },
        {
            "title": "Inner iterations",
            "text": "NEP FC and FC with 50 FISTA iterations a step, and FC with the count beside its name.",
            "figures": gap_figures("inner", inner, "primal_gap"),
        },
    ]
