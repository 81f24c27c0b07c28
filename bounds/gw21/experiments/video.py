"""Video co-localization: Section 4.2 of the paper, and its appendix."""

import itertools
from dataclasses import replace

import numpy as np

from fwtheory.exact.arrays import Vector
from fwtheory.methods.base import Tuning
from fwtheory.methods.dicg import suits_dicg
from fwtheory.methods.registry import find_method
from fwtheory.methods.rules import line_search
from fwtheory.runtime.exhibits import Section, Series

from .caching import CachingQuadratic
from .figures import bound, gap_figure, gap_figures
from .measure import TARGET, Contender, Instance, duality_gap
from .study import Entry, Finding, Study, ahead, race
from .tuning import fista, geometric_decay
from .video_file import VideoData

_REFERENCE_STEPS = 1000
_ZERO_BELOW = 1e-9
_PAPER_RATIO, _PAPER_NON_ZEROS, _PAPER_DUALITY_GAP = 1.21, 66, 1e-15


def solved(data: VideoData) -> tuple[Instance, Vector]:
    """The problem and its optimum, which DICG finds as in the paper. Where edges are missing, FC does."""
    f, beta = CachingQuadratic(data.hessian, data.linear), float(data.eigenvalues[-1])
    optimum = start = data.paths.lmo(-np.ones(len(data.linear)))
    if suits_dicg(data.paths):
        optimum = next(
            itertools.islice(
                find_method("dicg").run(f, data.paths, start, Tuning(beta, line_search)),
                _REFERENCE_STEPS,
                None,
            )
        ).x
    else:
        for iterate in itertools.islice(
            find_method("fc-fw").run(f, data.paths, start, Tuning(beta)), 1, _REFERENCE_STEPS
        ):
            if f.value(iterate.x) >= f.value(optimum):
                break
            optimum = iterate.x
    return Instance(f, data.paths, start, beta, float(f.value(optimum))), optimum


def contenders(problem: Instance) -> list[Contender]:
    searching = Tuning(problem.beta, line_search)
    corrective = Tuning(problem.beta, inner_solver=fista(10, 0.25))
    return [
        Contender("fw", "FW", "fw", searching),
        Contender("away-fw", "AFW", "away-fw", searching),
        Contender("pairwise-fw", "PFW", "pairwise-fw", searching),
        *([Contender("dicg", "DICG", "dicg", searching)] if suits_dicg(problem.feasible_set) else []),
        Contender("fc-fw", "FC", "fc-fw", corrective),
        Contender("nep-fw", "NEP FW", "nep-fw", searching),
        Contender("nep-fc", "NEP FC", "nep-fc", replace(corrective, penalty=geometric_decay)),
    ]


def study_video(data: VideoData, runs: int) -> Study:
    """The problem is fixed, so further runs only steady the timings."""
    problem, optimum = solved(data)
    entries = race("video", runs, lambda run: (problem, contenders(problem)))
    certificate = duality_gap(problem.objective, data.paths, optimum)
    non_zeros = int((optimum > _ZERO_BELOW).sum())
    facts = {"f_star": problem.f_star, "f_star_duality_gap": certificate, "non_zeros": non_zeros}
    findings = [
        *_optimum_findings(optimum, non_zeros, certificate),
        _time_ratio(entries),
        *_orderings(entries),
    ]
    bounds = _bounds(data, problem, optimum, entries["fw"].curve.iterations)
    facts |= {"runs": runs, "beta": problem.beta}
    return Study("Video co-localization", facts, entries, findings, _sections(entries, bounds))


def _optimum_findings(optimum: Vector, non_zeros: int, certificate: float) -> list[Finding]:
    ones = int((optimum > 1 - _ZERO_BELOW).sum())
    return [
        Finding(
            "Non-zero coordinates of x*", str(_PAPER_NON_ZEROS), str(non_zeros), non_zeros == _PAPER_NON_ZEROS
        ),
        Finding("Coordinates of x* equal to 1", "0", str(ones), ones == 0),
        Finding(
            "Duality gap behind f* (agrees within a factor of 10)",
            f"{_PAPER_DUALITY_GAP:g}",
            f"{certificate:.2g}",
            certificate <= 10 * _PAPER_DUALITY_GAP,
        ),
    ]


def _time_ratio(entries: dict[str, Entry]) -> Finding:
    topic = f"Time to a primal gap of {TARGET:g}, FC over NEP FC (agrees within 10%)"
    plain, nep = entries["fc-fw"], entries["nep-fc"]
    if not (plain.reached and nep.reached):
        return Finding(topic, str(_PAPER_RATIO), "not reached by both", agrees=False)
    ratio = float(plain.curve.seconds[-1] / nep.curve.seconds[-1])
    measured = f"{ratio:.2f}, in {plain.iterations:.0f} iterations against {nep.iterations:.0f}"
    return Finding(
        topic, str(_PAPER_RATIO), measured, abs(ratio / _PAPER_RATIO - 1) <= 0.1, depends_on_timing=True
    )


def _orderings(entries: dict[str, Entry]) -> list[Finding]:
    fw, away, pairwise, nep_fw, nep_fc = (
        entries[key] for key in ("fw", "away-fw", "pairwise-fw", "nep-fw", "nep-fc")
    )
    others = [entry for entry in entries.values() if entry is not nep_fc]
    return [
        ahead(nep_fc, others, "iterations"),
        ahead(nep_fc, others, "seconds"),
        ahead(nep_fw, [fw], "iterations"),
        ahead(nep_fw, [fw, away, pairwise], "seconds"),
        ahead(nep_fc, others, "iterations", "duality_gap"),
        ahead(nep_fc, others, "seconds", "duality_gap"),
        ahead(nep_fw, [fw], "iterations", "duality_gap"),
        ahead(away, [nep_fw], "iterations", "duality_gap"),
        ahead(away, [nep_fw], "seconds", "duality_gap"),
        ahead(pairwise, [nep_fw], "iterations", "duality_gap"),
        ahead(pairwise, [nep_fw], "seconds", "duality_gap"),
    ]


def _bounds(data: VideoData, problem: Instance, optimum: Vector, iterations: Vector) -> list[Series]:
    # Two paths differ in at most two coordinates a frame.
    diameter_sq = 2 * len(data.frames)
    beta, alpha = problem.beta, float(data.eigenvalues[0])
    classic = bound("classic/fw-rate", "FW's bound", iterations, beta=beta, D_K_sq=diameter_sq)
    if alpha <= 1e-12 * beta:
        return [classic]
    h_1 = float(problem.objective.value(problem.start)) - problem.f_star
    split_frames = sum((optimum[frame] > _ZERO_BELOW).sum() > 1 for frame in data.frames)
    constants = {"beta": beta, "D_star_sq": 2 * split_frames, "D_L_sq": diameter_sq}
    return [
        classic,
        bound("gw21/theorem-1a", "Theorem 1a", iterations, **constants),
        bound("gw21/theorem-1b", "Theorem 1b", iterations, alpha=alpha, h_1=h_1, **constants),
    ]


def _sections(entries: dict[str, Entry], bounds: list[Series]) -> list[Section]:
    every = list(entries.values())
    return [
        {
            "title": "All methods",
            "text": "FC and NEP FC take 10 FISTA iterations a step, and the others use line search."
            + ("" if "dicg" in entries else " DICG is left out: it needs fully joined frames."),
            "figures": [*gap_figures("all", every, "primal_gap"), *gap_figures("all", every, "duality_gap")],
        },
        {
            "title": "FC and NEP FC",
            "text": "The paper's ρ here is not that of its theorems, so their linear rates are not drawn.",
            "figures": gap_figures("corrective", [entries["fc-fw"], entries["nep-fc"]], "primal_gap"),
        },
        {
            "title": "FW and NEP FW, with their bounds",
            "text": "β and α are the extreme eigenvalues of A. The optimal face's diameter stands for D*, "
            "and D_K for D_L.",
            "figures": [
                gap_figure("bounds", [entries["fw"], entries["nep-fw"]], "primal_gap", "iterations", bounds)
            ],
        },
    ]
