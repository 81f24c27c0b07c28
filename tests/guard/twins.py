"""For each habit of real codes, a correct solver that has it and a faulty one under the same declaration."""

from functools import partial as given

import numpy as np
from guard import habits, styles
from guard.catching import Entry
from hypothesis import strategies as st

RIGHT, WRONG = [], []


def twins(habit, right, faults, method, rule=None, **options):
    """`faults` maps a name to the faulty code, or to keywords for the right one, and the checks that fit."""
    RIGHT.append(Entry(habit, right, method, rule, options=options))
    for name, (change, checks) in faults.items():
        code = given(right, **change) if isinstance(change, dict) else change
        WRONG.append(Entry(f"{habit}: {name}", code, method, rule, checks, options))


def search(function, **keywords):
    return styles.searching(given(function, **keywords))


ANY_STEP = "oracle step stall descent feasible"
BALL = {"sets": ["cross-polytope"], "objective": "least-squares"}

twins(
    "stops at a gap of 1e-8",
    given(styles.with_tolerance, tol=1e-8),
    {"at twice that": ({"tol": 2e-8}, "stop"), "after one step": ({"most": 1}, "stop")},
    "fw",
    "line-search",
    tol=1e-8,
)
twins(
    "stops at a gap of 0.1",
    given(styles.with_tolerance, tol=0.1),
    {"at a relative gap": ({"rel_tol": 0.1}, "stop")},
    "fw",
    "line-search",
    tol=0.1,
)
twins(
    "stops at a relative gap of 1e-4",
    given(styles.with_tolerance, rel_tol=1e-4),
    {"at 3e-4": ({"rel_tol": 3e-4}, "stop"), "at an absolute gap": ({"tol": 1e-4}, "stop")},
    "fw",
    "line-search",
    rel_tol=1e-4,
)
for name in ("f_tol", "x_tol"):
    twins(
        f"stops by {name}",
        given(styles.until_nothing_changes, **{name: 1e-5}),
        {"at 1e-4": ({name: 1e-4}, "stop")},
        "fw",
        "line-search",
        **{name: 1e-5},
    )
twins("steps of 1/t", styles.averaging, {"1/(t+1)": ({"size": lambda t: 1 / (t + 1)}, "step")}, "fw", "1/t")
twins(
    "steps of 2/(t+2)",
    given(styles.averaging, size=lambda t: 2 / (t + 2)),
    {"stuck after 1,000 steps": ({"size": lambda t: 2 / (min(t, 1000) + 2)}, "step")},
    "fw",
    "2/(t+2)",
)
twins(
    "Armijo",
    search(styles.armijo),
    {"from a step of 0.01": (search(styles.armijo, first=0.01), "step")},
    "fw",
    "sufficient",
)
twins(
    "Brent's search",
    search(styles.brent),
    {
        "a millionth of the step": (search(styles.brent, share=1e-6), "step"),
        "probes past the vertex": (search(styles.brent, reach=1.5), "domain"),
    },
    "fw",
    "sufficient",
)
twins(
    "its own estimate of β",
    search(styles.own_estimate),
    {"which only grows": (search(styles.own_estimate, decay=1.5), "step stall")},
    "fw",
    "sufficient",
)
twins(
    "least squares from 0",
    styles.lasso,
    {
        "clips the residual": ({"loss": lambda residual: residual.clip(-1, 1)}, ANY_STEP),
        "starts outside": ({"origin": 0.6}, "start"),
        "leaves the ball at a zero gradient": ({"at_zero": 1.5}, "feasible"),
    },
    "fw",
    own_start=True,
    **BALL,
)
twins(
    "a distance from the barycentre",
    styles.min_norm,
    {"no step above ½": ({"cap": 0.5}, "step")},
    "fw",
    "line-search",
    objective="distance",
    own_start=True,
)
twins(
    "separable costs",
    styles.assignment,
    {"searches on the total time": ({"slope": 2.0}, "step")},
    "fw",
    "line-search",
    objective="separable",
    sets=["scaled-simplex", "simplex-product"],
    own_start=True,
)
for form in ("logistic", "huber"):
    twins(
        f"the {form} loss",
        search(styles.brent),
        {"searches a parabola": (search(styles.secant), "step descent")},
        "fw",
        "line-search",
        objective=form,
    )


def misreporting(task):
    reply = styles.conjugate(task.grad, task.lmo, task.Q, task.start, task.steps)
    return reply | {"gap": [0.9 * gap for gap in reply["gap"]]}


twins(
    "conjugate moves",
    styles.conjugate,
    {
        "keeps its target after 60 steps": ({"asks_until": 60}, "stall progress"),
        "understates the gap": (given(misreporting), "gap certificate"),
    },
    "any",
    "descent",
)
twins(
    "boosted moves",
    styles.boosted,
    {
        "crawls": (search(styles.armijo, first=1e-3), "stall progress"),
        "overshoots": (given(styles.averaging, size=lambda t: 1 / t**0.5), "descent"),
    },
    "any",
    "descent",
)
twins(
    "block moves",
    styles.by_blocks,
    {"only two blocks": ({"blocks": 2}, "stall progress")},
    "any",
    sets=["box"],
)
twins(
    "lazy moves, unnamed", styles.lazy, {"keeps its threshold": ({"halves": False}, "stall progress")}, "any"
)
twins(
    "lazy moves",
    styles.lazy,
    {
        "its threshold for the gap": ({"steps_by_threshold": True}, "step"),
        "keeps its threshold": ({"halves": False}, "stall"),
        "trusts its cache": ({"refreshes": False}, "stall"),
    },
    "lazy-fw",
)
twins(
    "blended moves",
    styles.blended,
    {"favours local steps": ({"local_bias": 1.2}, ANY_STEP)},
    "blended-pairwise-fw",
)
twins(
    "blended moves with a factor of 2",
    given(styles.blended, local_bias=2),
    {"uses 20": ({"local_bias": 20}, ANY_STEP), "avoids local steps": ({"local_bias": 0.8}, ANY_STEP)},
    "blended-pairwise-fw",
    lazy_factor=2,
)
for factor in (1, 5):
    twins(
        f"lazy moves with a factor of {factor}",
        given(styles.lazy, factor=factor),
        {"uses ten times that": ({"factor": 10 * factor}, ANY_STEP)},
        "lazy-fw",
        lazy_factor=factor,
    )
for method in ("away-fw", "pairwise-fw", "blended-pairwise-fw"):
    twins(
        f"lazy {method}",
        habits.lazy_with_weights,
        {"uses 20": ({"factor": 20}, ANY_STEP), "keeps its threshold": ({"lowers": False}, "stall")},
        method,
        lazy_factor=2,
    )
twins(
    "a first estimate of 0.01",
    habits.from_a_constant,
    {
        "which only grows": ({"decay": 1}, "step stall"),
        "which falls only to 1e-4": ({"floor": 1e-4}, "step stall"),
        "which is reset every 30 steps": ({"reset": 30}, "step stall"),
        "a hundredth of the step": ({"share": 0.01}, "step stall"),
        "never moves": ({"share": 0}, "stall"),
    },
    "fw",
    "sufficient",
    own_estimate=True,
)
twins(
    "a first estimate of 100, and values of f",
    search(habits.by_values),
    {"which only grows": (search(habits.by_values, decay=1), "step stall")},
    "fw",
    "sufficient",
    own_estimate=True,
)
twins(
    "a search that lowers f",
    search(habits.halving),
    {
        "twice the best step": (habits.twice_the_best, "step"),
        "Armijo without its slope term": (search(habits.halving, slope_share=0), "step"),
        "the same, with a strict test": (search(habits.halving, slope_share=0, strict=True), "step"),
    },
    "fw",
    "sufficient",
)
twins(
    "conjugate directions",
    habits.conjugate,
    {
        "a stale weight in place of the clipped one": ({"stale": True}, ANY_STEP),
        "no conjugate weight": ({"clip": 0}, ANY_STEP),
        "clips at ½": ({"clip": 0.5}, ANY_STEP),
        "a weight that is 1 percent low": ({"share": 0.99}, ANY_STEP),
        "mixes in the last vertex": ({"keeps_vertex": True}, ANY_STEP),
    },
    "conjugate-fw",
)
twins(
    "conjugate directions, clipped at 0.95",
    styles.conjugate,
    {"keeps its target after 60 steps": ({"asks_until": 60}, ANY_STEP)},
    "conjugate-fw",
)
for unit_scale in (False, True):
    twins(
        "blocks that rest" + unit_scale * ", at unit scale",
        habits.resting_blocks,
        {"each below the whole tolerance": ({"shares": False}, "stall")},
        "any",
        "descent",
        sets=["simplex-product"],
        tol=1e-7,
        unit_scale=unit_scale,
    )
twins(
    "reports a relative gap",
    habits.relative_gap,
    {
        "divides by f": ({"floor": 0}, "reply"),
        "divides by f after a step": ({"floor": 0, "first": 2}, "reply"),
    },
    "fw",
    "line-search",
)
twins(
    "tidies its active set",
    styles.tidying,
    {
        "a stale index every 50 steps": ({"stale": True}, ANY_STEP + " weights"),
        "a stale index every 1,000 steps": ({"stale": True, "every": 1000}, ANY_STEP + " weights"),
    },
    "pairwise-fw",
)
twins(
    "counts its steps",
    styles.counting,
    {"the counter never rises": ({"rises": 0}, "reply")},
    "fw",
    "line-search",
)
twins("noisy gradients", styles.stochastic, {"with momentum": ({"momentum": 0.1}, ANY_STEP)}, "sfw")
twins("Algorithm 3", styles.stochastic, {"sums its batch": ({"batch": np.sum}, ANY_STEP)}, "nep-sfw")

twins(
    "ℓ₂ oracle", styles.round_oracle, {"adds 1e-12": ({"floor": 1e-12}, "extreme")}, "lmo", sets=["l2-ball"]
)
twins(
    "top-K oracle", styles.top_k, {"inserts one place off": ({"offset": 1}, "best")}, "lmo", sets=["k-sparse"]
)
twins(
    "nuclear-norm oracle",
    styles.nuclear_oracle,
    {"fails on a zero gradient": ({"minds_zero": False}, "reply")},
    "lmo",
    sets=["nuclear-ball"],
)
twins(
    "spectrahedron oracle",
    styles.spectral_oracle,
    {"by magnitude": ({"key": np.abs}, "best")},
    "lmo",
    sets=["spectrahedron"],
)
twins(
    "on the spectrahedron",
    styles.on_matrices(styles.spectral_oracle),
    {"by magnitude": (styles.on_matrices(given(styles.spectral_oracle, key=np.abs)), ANY_STEP)},
    "fw",
    sets=["spectrahedron"],
)
twins(
    "on the nuclear-norm ball",
    styles.on_matrices(styles.nuclear_oracle),
    {"of radius 1": (styles.on_matrices(lambda g, shape, _: styles.nuclear_oracle(g, shape, 1)), ANY_STEP)},
    "fw",
    sets=["nuclear-ball"],
)
twins(
    "on the ℓ₂ ball and the K-sparse polytope",
    styles.with_tolerance,
    {"half the step": (search(styles.brent, share=0.5), "step")},
    "fw",
    "line-search",
    sets=["l2-ball", "k-sparse"],
)


@st.composite
def portfolios(draw):
    """Decimal data, and an even split to begin with."""
    assets = draw(st.integers(2, 5))
    row = st.lists(st.integers(-30, 30).map(lambda n: n / 10), min_size=assets, max_size=assets)
    returns = draw(st.lists(row, min_size=2, max_size=6))
    objective = {"A": returns, "b": [draw(st.integers(0, 10)) / 10] * len(returns)}
    return {
        "set": {"family": "simplex", "dim": assets},
        "objective": objective,
        "start": [1 / assets] * assets,
    }


twins(
    "its own strategy",
    search(styles.armijo),
    {"from a step of 0.01": (search(styles.armijo, first=0.01), "step")},
    "fw",
    "sufficient",
    strategy=portfolios(),
)

CURVED = {"sets": ["l2-ball", "spectrahedron", "nuclear-ball"]}
COMBINED = [
    Entry("curved, Algorithm 1", styles.algorithm_1, "nep-fw", options=CURVED),
    Entry("curved, Algorithm 3", styles.stochastic, "nep-sfw", options=CURVED | {"objective": "huber"}),
    Entry("curved, lazy", styles.lazy, "lazy-fw", options=CURVED | {"objective": "least-squares"}),
    Entry("curved, single", styles.averaging, "fw", "1/t", options=CURVED | {"dtype": "float32"}),
    Entry("curved, unnamed", styles.conjugate, "any", "descent", options=CURVED),
    Entry(
        "curved, logistic",
        search(styles.armijo),
        "fw",
        "sufficient",
        options=CURVED | {"objective": "logistic"},
    ),
    Entry(
        "curved, own start",
        styles.from_the_middle,
        "fw",
        "line-search",
        options=CURVED | {"own_start": True, "tol": 1e-6},
    ),
    Entry(
        "K-sparse, pairwise",
        styles.tidying,
        "pairwise-fw",
        options={"sets": ["k-sparse"], "objective": "least-squares"},
    ),
    Entry("logistic, Algorithm 1", styles.algorithm_1, "nep-fw", options={"objective": "logistic"}),
    Entry("curved, conjugate", habits.conjugate, "conjugate-fw", options=CURVED),
    Entry("conjugate, single", habits.conjugate, "conjugate-fw", options={"dtype": "float32"}),
    Entry("conjugate, short", given(habits.conjugate, short=True), "conjugate-fw", "short"),
    Entry(
        "conjugate, traffic",
        given(habits.conjugate, clip=0.99),
        "conjugate-fw",
        options={"objective": "separable", "sets": ["scaled-simplex", "simplex-product"]},
    ),
    Entry(
        "a first estimate that falls slowly",
        search(habits.by_values, decay=0.999),
        "fw",
        "sufficient",
        options={"own_estimate": True},
    ),
    Entry("unnamed, 1/t", styles.averaging, "any", options={"unit_scale": True}),
]
