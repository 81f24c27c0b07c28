"""The CPU time of a step of `run(…, exact=False)`, beside a bare NumPy loop with its own oracle.

python benchmarks/run_speed.py [--steps 20000] [--repeats 7]
"""

import argparse
import time

import numpy as np

import fwtheory


def simplex_vertex(gradient):
    vertex = np.zeros(len(gradient))
    vertex[gradient.argmin()] = 1
    return vertex


def cube_vertex(gradient):
    return (gradient < 0).astype(float)


def cross_vertex(gradient):
    vertex, axis = np.zeros(len(gradient)), np.abs(gradient).argmax()
    vertex[axis] = -np.sign(gradient[axis])
    return vertex


ORACLES = {"simplex": simplex_vertex, "hypercube": cube_vertex, "cross-polytope": cross_vertex}


def bare(Q, c, x, beta, lmo, steps, method, rule):
    """On these sets the nearest vertex is a linear minimiser too. It keeps its iterates, as `run` does."""
    points = [x]
    centre = 0.5 if lmo is cube_vertex else 0.0
    for t in range(1, steps + 1):
        step, gradient = 2 / (t + 1), Q @ x + c
        cost = gradient if method == "fw" else gradient + beta * step * (centre - x)
        direction = lmo(cost) - x
        if rule == "line-search":
            slope, curvature = -(gradient @ direction), direction @ (Q @ direction)
            step = min(max(slope / curvature, 0), 1) if curvature else 0
        x = x + step * direction
        points.append(x)
    return np.array(points)


def ratio_row(family, dim, method, rule, steps, repeats):
    random = np.random.default_rng(0)
    factor = random.integers(-3, 4, (dim, dim))
    Q, lmo = (factor.T @ factor + np.eye(dim)).astype(float), ORACLES[family]
    c = -np.round(Q @ np.mean([lmo(random.normal(size=dim)) for _ in range(dim)], axis=0), 3)
    start, beta = lmo(random.normal(size=dim)), float(np.ceil(np.linalg.eigvalsh(Q)[-1]))
    given = {"set": {"family": family, "dim": dim}, "objective": {"Q": Q, "c": c}}
    if family == "cross-polytope":
        given["set"]["radius"] = 1
    problem = fwtheory.load_problem({**given, "start": start, "beta": beta})
    loops = [
        lambda: bare(Q, c, start, beta, lmo, steps, method, rule),
        lambda: fwtheory.run(problem, method, rule=rule, steps=steps, exact=False).x,
    ]
    theirs, ours = (loop() for loop in loops)
    if not np.allclose(theirs[:10], ours[:10]):
        raise SystemExit(f"the two loops differ on {family} with {method}")
    best = [np.inf, np.inf]
    for _ in range(repeats):
        for index, loop in enumerate(loops):
            began = time.process_time()
            loop()
            best[index] = min(best[index], (time.process_time() - began) / steps * 1e6)
    return (
        f"| {family} | {dim} | {method} | {rule} | {best[0]:.1f} | {best[1]:.1f} | {best[1] / best[0]:.2f} |"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--steps", type=int, default=20_000)
    parser.add_argument("--repeats", type=int, default=7)
    args = parser.parse_args()
    print("| Set | d | Method | Rule | Bare loop, µs | `run`, µs | Ratio |")
    print("| --- | ---: | --- | --- | ---: | ---: | ---: |")
    rows = [(family, 20, "fw", "open-loop") for family in ORACLES]
    rows += [("simplex", 20, "fw", "line-search"), ("hypercube", 20, "nep-fw", "open-loop")]
    rows += [("simplex", 200, "fw", "open-loop"), ("hypercube", 200, "nep-fw", "line-search")]
    for row in rows:
        print(ratio_row(*row, args.steps, args.repeats), flush=True)


if __name__ == "__main__":
    main()
