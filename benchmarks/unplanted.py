"""Puts the catalogue's true deterministic claims to problems whose optima nobody chose.

    python benchmarks/unplanted.py [--problems 20000] [--first 0] [--claims 3] [--audit-every 10]

Problem i depends on i alone. Its data are small integers, so that optima on the boundary, ties and flat
directions are common. It gets claims in a random order until `--claims` of them have applied, each with a
drawn method, rule and tie-break, for three steps. The claims share one set of constants.
The status is 1 after a violation, a crash or a failed audit. Ctrl-C prints the table so far.
"""

import argparse
import itertools
import re
import signal
import sys
import time
import traceback
from collections import Counter, defaultdict

import numpy as np
from flint import fmpq
from tqdm import tqdm

from fwtheory.claims.case import Case
from fwtheory.claims.catalogue import catalogue
from fwtheory.claims.frames import Run
from fwtheory.claims.judge import judge
from fwtheory.constants import Constants
from fwtheory.exact.arrays import exact, identity, zeros
from fwtheory.exact.polyhedra import Rows
from fwtheory.methods.registry import find_method
from fwtheory.objectives.huber import Huber
from fwtheory.objectives.interpolating import Interpolating
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.runtime.errors import Undecided
from fwtheory.runtime.progress import silence_progress
from fwtheory.sets.box import Box, hypercube
from fwtheory.sets.cross import CrossPolytope
from fwtheory.sets.matchings import PerfectMatchings
from fwtheory.sets.matroids import PartitionBases, SpanningTrees
from fwtheory.sets.paths import DagPaths
from fwtheory.sets.polytope import Hull
from fwtheory.sets.simplices import simplex, simplex_product
from fwtheory.sets.sparse import KSparse

STEPS = 3
DIMENSIONS = np.arange(1, 41)
# Each dimension from 10 on has the same share, and together they have a quarter.
SHARES = np.array([2, 10, 14, 14, 12, 9, 6, 4, 4] + [25 / 31] * 31) / 100
AUDITED = ("f_star", "face_dim", "nearest_optimum", "d_star_sq", "delta", "beta", "level_diameter_sq")


def blocks(rng, dim):
    return np.diff([0, *np.flatnonzero(rng.random(dim - 1) < 0.25) + 1, dim]).tolist()


def box(rng, dim):
    return Box(-exact(rng.integers(0, 2, dim)), exact(rng.integers(1, 4, dim)) / 2)


def l1_ball(rng, dim):
    return CrossPolytope(dim, fmpq(int(rng.integers(1, 4))))


def graph(rng, dim):
    nodes = max(2, dim // 2 + 1)
    extra = [sorted(rng.choice(nodes, 2, replace=False).tolist()) for _ in range(dim - nodes + 1)]
    return [*itertools.pairwise(range(nodes)), *extra]


def matchings(rng, dim):
    size = int(np.ceil(dim**0.5))
    others = [pair for pair in itertools.product(range(size), repeat=2) if pair[0] != pair[1]]
    return PerfectMatchings([*zip(range(size), range(size), strict=True), *rng.permutation(others)][:dim])


def cut_cube(rng, dim):
    normals = np.vstack([identity(dim), -identity(dim), exact(rng.integers(-1, 3, (2, dim)))])
    return Hull.of_rows(Rows(normals, exact([1] * 2 * dim + rng.integers(0, 3, 2).tolist())))


def partition(rng, dim):
    sizes = blocks(rng, dim)
    return PartitionBases(sizes, [int(rng.integers(1, max(size, 2))) for size in sizes])


# Each family with its dimensions. In those left out, one search over the facets for μ takes seconds.
SETS = {
    "cube": (DIMENSIONS, lambda rng, dim: hypercube(dim)),
    "box": (DIMENSIONS, box),
    "simplex": (DIMENSIONS, lambda rng, dim: simplex(dim)),
    "simplices": (DIMENSIONS, lambda rng, dim: simplex_product(blocks(rng, dim))),
    "partition matroid": (DIMENSIONS, partition),
    "matchings": (DIMENSIONS, matchings),
    "paths": (DIMENSIONS, lambda rng, dim: DagPaths(graph(rng, dim))),
    "spanning trees": (range(8), lambda rng, dim: SpanningTrees(graph(rng, dim))),
    "ℓ₁ ball": ([*range(6), *range(15, 41)], l1_ball),
    "K-sparse": (range(5), lambda rng, dim: KSparse(dim, int(rng.integers(1, dim + 1)))),
    "hull": (range(7), lambda rng, dim: Hull.of_points(exact(rng.integers(-2, 3, (dim + 3, dim))))),
    "cut cube": (range(5), cut_cube),
}


def objective_near(corners, kind, rng):
    dim = corners.shape[1]
    # Few rows leave flat directions. A target that the set reaches makes the gradient vanish.
    rows = int(rng.integers(1, dim + 2 if dim <= 12 else 7))
    matrix = exact(rng.integers(-2, 3, (rows, dim)) * (rng.random((rows, dim)) < rng.choice([0.4, 1])))
    shares = exact([rng.choice([1, 1, 1, 200]), *[1] * (len(corners) - 1)])
    point = shares @ corners / shares.sum() + exact(rng.integers(-1, 2, dim) * (rng.random() < 0.5))
    slope = exact(rng.integers(-1, 2, dim) * (rng.random(dim) < rng.choice([0, 0.3, 1])))
    slope /= int(rng.choice([1, 1, 16]))
    if kind == "linear":
        return Quadratic(zeros(dim), exact(rng.integers(-2, 3, dim)))
    if kind == "separable":
        diagonal = exact(rng.integers(rng.integers(2), 4, dim))
        return Quadratic(diagonal, slope - diagonal * point)
    if kind == "least squares":
        return Quadratic.least_squares(matrix, matrix @ point)
    if kind == "Huber":
        target = matrix[:4] @ point + exact(rng.integers(-1, 2, rows)[:4])
        return Huber(matrix[:4], target, fmpq(int(rng.integers(1, 5)), 2), slope)
    if kind == "interpolating":
        points, values = np.vstack([corners, point]), exact(rng.integers(0, 2, len(corners) + 1)) / 4
        return Interpolating(points, 0 * points, values, fmpq(2), fmpq(int(rng.integers(2)), 2))
    hessian = matrix.T @ matrix + identity(dim) * int(rng.integers(2))
    return Quadratic(hessian, slope - hessian @ point)


KINDS = ("linear", "separable", "least squares", "least squares", "quadratic", "Huber", "interpolating")


def unplanted(index, dim=None):
    """The problem, the names of its set and objective, and the generator that drew them."""
    rng = np.random.default_rng(index)
    dim = dim or int(rng.choice(DIMENSIONS, p=SHARES))
    family = str(rng.choice([name for name, (dims, _) in SETS.items() if dim in dims]))
    kind, polytope = str(rng.choice(KINDS[: None if dim <= 12 else -1])), SETS[family][1](rng, dim)
    start, *corners = (polytope.lmo(exact(rng.integers(-9, 10, dim))) for _ in range(rng.integers(2, 6)))
    if rng.random() < 0.3:  # often a good start, as the second phase of a rate needs
        start = corners[0]
    return Problem(polytope, objective_near(np.array(corners), kind, rng), start), family, kind, rng


def is_true_and_deterministic(claim):
    if claim.expected != "holds" or not claim.needs_problem or claim.setting:
        return False
    return not any(find_method(method).traits.is_stochastic for method in claim.methods)


def case_for(claim, problem, rng):
    method = str(rng.choice(list(claim.methods))) if claim.methods else None
    rules = claim.methods.get(method) or [None]
    return Case(
        problem, method, rules[rng.integers(len(rules))], STEPS, tuple(rng.integers(0, 3, 3).tolist())
    )


class TooLong(BaseException):
    pass


def give_up(*_):
    raise TooLong


def note_undecided(place, reason, seen):
    if "second check" in reason:
        seen["failed audits"] += 1
        tqdm.write(f"{place}: {reason}")
    else:
        seen["undecided: " + re.sub(r"dimension \d+", "that dimension", reason)] += 1


def examine(index, claims, args, verdicts, seen):
    problem, family, kind, rng = unplanted(index)
    constants, dim = Constants(problem), problem.polytope.ambient_dim
    seen.update([f"set: {family}", f"f: {kind}", f"dimension {(dim - 1) // 10 * 10 + 1:2} and up"])
    try:
        seen["optimum: not unique"] += not constants.unique
        seen["optimum: on the boundary"] += constants.face.dim < problem.polytope.dim
        seen["optimum: no strict complementarity"] += constants.delta == 0
    except Undecided:
        seen["optimum: X* undecided"] += 1
    wanted = args.claims
    for claim in map(claims.__getitem__, rng.permutation(len(claims))):
        outcome = judge(Run(claim, case_for(claim, problem, rng), constants=constants))
        verdicts[claim.id][outcome.verdict] += 1
        if outcome.verdict == "violated":
            tqdm.write(f"problem {index}, {claim.id}: violated")
        elif outcome.verdict == "undecided":
            note_undecided(f"problem {index}, {claim.id}", outcome.reason, seen)
        if not (wanted := wanted - (outcome.verdict != "not-applicable")):
            break
    if index % args.audit_every == 0:
        seen["audits"] += 1
        try:
            constants.audit(AUDITED)
        except Undecided as error:
            note_undecided(f"problem {index}", str(error), seen)


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--problems", type=int, default=20_000)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--claims", type=int, default=3)
    parser.add_argument("--audit-every", type=int, default=10)
    parser.add_argument("--seconds", type=float, default=20, help="of CPU time, for one problem")
    args = parser.parse_args(arguments)
    claims = list(filter(is_true_and_deterministic, catalogue().values()))
    verdicts, seen, started = (
        defaultdict(Counter),
        Counter({"crashes": 0, "failed audits": 0}),
        time.process_time(),
    )
    silence_progress()
    handler, done = signal.signal(signal.SIGVTALRM, give_up), 0
    for index in tqdm(
        range(args.first, args.first + args.problems), mininterval=0.2 if sys.stderr.isatty() else 30
    ):
        try:
            signal.setitimer(signal.ITIMER_VIRTUAL, args.seconds)
            examine(index, claims, args, verdicts, seen)
        except TooLong:
            seen["out of time"] += 1
            tqdm.write(f"problem {index}: out of time")
        except KeyboardInterrupt:
            break
        except Exception:
            seen["crashes"] += 1
            tqdm.write(f"problem {index}: {traceback.format_exc()}")
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        done += 1
    signal.signal(signal.SIGVTALRM, handler)

    names = ("holds", "not-applicable", "undecided", "violated")
    total = sum(verdicts.values(), Counter())
    print(f"| Claim | {' | '.join(names)} |\n|{' --- |' * 5}")
    for claim, counts in [*sorted(verdicts.items()), ("all", total)]:
        print(f"| {claim} | {' | '.join(str(counts[name]) for name in names)} |")
    print("", *(f"{name}: {count}" for name, count in sorted(seen.items())), sep="\n")
    print(f"{done} problems in {time.process_time() - started:.0f} CPU seconds")
    return 1 if total["violated"] or seen["crashes"] or seen["failed audits"] else 3 * (done < args.problems)


if __name__ == "__main__":
    sys.exit(main())
