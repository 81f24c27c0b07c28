"""`check --trace` on logs of f and the gap: correct and faulty runs, over precisions and digits.

The solvers are written here in NumPy, and share no code with fwtheory.
"""

import argparse
import itertools
from collections import Counter, defaultdict

import numpy as np

import fwtheory
from fwtheory.claims.results import overall

DIM, ROWS, STEPS = 8, 30, 80
SETS = {
    "simplex": ({"family": "simplex", "dim": DIM}, np.eye(DIM)),
    "l1-ball": ({"family": "l1-ball", "dim": DIM, "radius": 1}, np.vstack([np.eye(DIM), -np.eye(DIM)])),
    "l2-ball": ({"family": "l2-ball", "dim": DIM, "radius": 1}, None),
}
METHODS = [
    ("fw", "open-loop"),
    ("fw", "line-search"),
    ("away-fw", "line-search"),
    ("pairwise-fw", "line-search"),
]
# The type of the iterates, and that in which the logged values are computed.
PRECISIONS = {"double": ("f8", "f8"), "single": ("f4", "f4"), "mixed": ("f4", "f8")}
DIGITS = (4, 6, 9, 17)
FAULTS = ("never moves", "freezes", "steps die out", "worst vertex", "ends in NaN", "ends in inf")


def best_vertex(vertices, gradient):
    if vertices is None:
        return -gradient / np.linalg.norm(gradient)
    return vertices[np.argmin(vertices @ gradient)].astype(gradient.dtype)


def iterates(a, b, vertices, method, rule, fault):
    x = np.eye(DIM, dtype=a.dtype)[0]
    weights = None if vertices is None else np.eye(len(vertices), dtype=a.dtype)[0]
    for t in range(1, STEPS + 1):
        yield x
        gradient = a.T @ (a @ x - b)
        towards = best_vertex(vertices, -gradient if fault == "worst vertex" else gradient)
        direction, longest, change = towards - x, 1, None
        if method != "fw":
            away = np.argmax(np.where(weights > 0, vertices @ gradient, -np.inf))
            is_away, is_new = np.arange(len(weights)) == away, (vertices == towards).all(axis=1)
            change = is_new - weights
            if method == "pairwise-fw":
                change, longest = is_new.astype(a.dtype) - is_away, weights[away]
            elif weights[away] < 1 and gradient @ (x - vertices[away]) < gradient @ direction:
                change, longest = weights - is_away, weights[away] / (1 - weights[away])
            direction = change @ vertices.astype(a.dtype)
        curvature = (a @ direction) @ (a @ direction)
        step = np.clip(-(gradient @ direction) / curvature, 0, longest) if curvature else 0
        if rule == "open-loop":
            step = 2 / (t + 1)
        if fault == "never moves" or (fault == "freezes" and t > 1):
            step = 0
        if fault == "steps die out":
            step /= 2**t
        x = x + a.dtype.type(step) * direction
        if change is not None:
            weights = weights + a.dtype.type(step) * change
            weights[weights < 8 * np.finfo(a.dtype).eps] = 0


def verdict_on(seed, name, method, rule, precision, digits, fault):
    """None for a faulty run that ends near the optimum all the same."""
    random, (feasible_set, vertices) = np.random.default_rng(seed), SETS[name]
    a = random.normal(size=(ROWS, DIM)).astype("f4")
    b = (random.choice([0.5, 5]) * random.normal(size=ROWS)).astype("f4")
    computed, logged = PRECISIONS[precision]
    points = np.array(list(iterates(a.astype(computed), b.astype(computed), vertices, method, rule, fault)))
    residuals = points.astype(logged) @ a.T - b
    f = (residuals**2).sum(axis=1) / 2
    gaps = np.array([g @ (x - best_vertex(vertices, g)) for g, x in zip(residuals @ a, points, strict=True)])
    if fault in ("ends in NaN", "ends in inf"):
        f[-3:] = gaps[-3:] = float(fault.split()[-1])
    elif fault:
        best = list(iterates(a.astype(float), b.astype(float), vertices, "fw", "line-search", None))[-1]
        least = ((a @ best - b) ** 2).sum() / 2
        if f[-1] - least <= 0.01 * (f[0] - least) or f[0] - least < 1e-6:
            return None
    log = {key: [f"{value:.{digits}g}" for value in column] for key, column in (("f", f), ("gap", gaps))}
    objective = {"A": a.astype(float), "b": b.astype(float)}
    problem = {"set": feasible_set, "objective": objective, "start": np.eye(DIM)[0]}
    return overall(fwtheory.check(problem, trace=log, method=method, rule=rule))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--every", type=int, default=1, help="run only each so-manieth case")
    args = parser.parse_args()
    runs = [(name, *pair) for name in SETS for pair in METHODS if pair[0] == "fw" or name != "l2-ball"]
    forms = list(itertools.product(runs, PRECISIONS, DIGITS))
    cases = [(*form, None) for form in forms]
    cases += [(*form, FAULTS[(index + index // 12) % len(FAULTS)]) for index, form in enumerate(forms)]
    counts = defaultdict(Counter)
    for index, (run, precision, digits, fault) in list(enumerate(cases))[:: args.every]:
        seed = args.seed * len(cases) + index
        if (verdict := verdict_on(seed, *run, precision, digits, fault)) is None:
            continue
        counts[fault or f"correct, {precision}"][verdict] += 1
        if (verdict == "holds") != (fault is None) and not (fault and verdict == "undecided"):
            print(
                f"{verdict}: seed {seed}, {run}, {precision}, {digits} digits, {fault or 'correct'}",
                flush=True,
            )
    for kind, verdicts in counts.items():
        print(f"{kind:18}", ", ".join(f"{count} {verdict}" for verdict, count in sorted(verdicts.items())))


if __name__ == "__main__":
    main()
