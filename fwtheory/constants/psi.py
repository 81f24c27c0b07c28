"""ψ²: the largest squared spectral norm of a given number of linearly independent rows.

Rows have a squared norm below θ exactly when θI minus their Gram matrix has a Cholesky factor. The search
takes one step of that factorisation for each row it chooses, in floats, and bounds what is left by its trace
and by Gershgorin's discs. Whatever it cannot rule out is compared exactly.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq, fmpq_mat

from fwtheory.exact.algebraic import Root, exceeds, largest_root
from fwtheory.exact.arrays import ZERO, Matrix, Vector, floats, norm_sq, to_flint
from fwtheory.exact.linalg import rank
from fwtheory.exact.real import Interval, enclose
from fwtheory.exact.short import round_up
from fwtheory.runtime.progress import progress_bar

MOST_NODES = 60_000
# On rows that are ruled out, every entry in the factorisation is at most θ. Its backward error is then below
# (rows + columns) · rows · 2⁻⁵³ · θ (Higham, Accuracy and Stability of Numerical Algorithms, Theorem 10.3).
# The margin is this constant times (rows + columns) · rows, which is 500 times as much.
_MARGIN = 2.0**-44
_MOST_FOR_DISCS = 400
_GREEDY_STARTS = 8
_BISECTIONS = 4
_BISECTION_BITS = 12


class Widest(NamedTuple):
    norm_sq: Root | Interval  # an interval where the budget ran out
    rows: list[int]


def widest_rows(normals: Matrix, size: int, budget: int = MOST_NODES) -> Widest:
    search = _Search(normals, size)
    ceilings = []
    with progress_bar("searching rows for ψ", 2 * budget, "node") as bar:
        blocks = _orthogonal_blocks(normals, _longest_of_parallel(normals))
        for block in blocks:
            share = budget * len(block) // sum(map(len, blocks))
            if not _finishes(search.nodes(block, ZERO), share, bar):
                # A higher threshold prunes more, and a search that finishes proves it an upper bound.
                lo, hi = enclose(search.best)[0], search.ceiling(block)
                for _ in range(_BISECTIONS):
                    middle = round_up((lo + hi) / 2, _BISECTION_BITS)
                    proven = _finishes(search.nodes(block, middle), share // _BISECTIONS, bar)
                    lo, hi = (lo, min(hi, middle)) if proven else (middle, hi)
                ceilings.append(hi)
    rows = sorted(search.independent([*search.rows, *range(len(normals))], size))
    lo, hi = enclose(search.best)
    return Widest(Interval(lo, max(hi, *ceilings)) if ceilings and max(ceilings) > lo else search.best, rows)


def _finishes(nodes: Iterator[None], budget: int, bar: Any) -> bool:
    for count, _ in enumerate(nodes):
        if count == budget:
            return False
        bar.update()
    return True


def _longest_of_parallel(normals: Matrix) -> list[int]:
    """Parallel rows exclude one another, and the longest serves best."""
    longest: dict[tuple[fmpq, ...], tuple[fmpq, int]] = {}
    for index, row in enumerate(normals):
        lead = next(entry for entry in row if entry)
        key = tuple((row / lead).tolist())
        if key not in longest or abs(lead) > longest[key][0]:
            longest[key] = (abs(lead), index)
    return [index for _, index in longest.values()]


def _orthogonal_blocks(normals: Matrix, rows: list[int]) -> list[list[int]]:
    """Groups that share no coordinate. The norm of any rows is that of their part in one group."""
    blocks: list[tuple[set[int], list[int]]] = []
    for index in rows:
        columns, members = set(np.flatnonzero(normals[index]).tolist()), [index]
        for block in [block for block in blocks if block[0] & columns]:
            blocks.remove(block)
            columns, members = columns | block[0], block[1] + members
        blocks.append((columns, members))
    return [members for _, members in blocks]


class _Search:
    def __init__(self, normals: Matrix, size: int) -> None:
        self.normals, self.size = normals, size
        self.best: Root = ZERO
        self.rows: list[int] = []
        self._lists = normals.tolist()
        self._unit = np.abs(normals).max()
        self._floats = floats(normals / self._unit)
        self._seen: set[str] = set()

    def _matrix(self, rows: Sequence[int]) -> fmpq_mat:
        return fmpq_mat([self._lists[index] for index in rows])

    def independent(self, order: Sequence[int], size: int) -> list[int]:
        """Takes rows in this order, where they are independent of those taken."""
        taken: list[int] = []
        for index in order:
            if len(taken) == size:
                break
            if self._matrix([*taken, index]).rank() > len(taken):
                taken.append(int(index))
        return taken

    def ceiling(self, block: list[int]) -> fmpq:
        matrix = to_flint(self.normals[block])
        whole = enclose(largest_root((matrix.transpose() * matrix).charpoly()))[1]
        return min(whole, sum(sorted(map(norm_sq, self.normals[block]))[-self.size :], ZERO))

    def _offer(self, rows: list[int]) -> None:
        matrix = self._matrix(rows)
        polynomial = (matrix * matrix.transpose()).charpoly()
        # Symmetric polytopes have many ties, which share their polynomial.
        if polynomial[0] != 0 and (key := str(polynomial)) not in self._seen:
            self._seen.add(key)
            if exceeds(root := largest_root(polynomial), self.best):
                self.best, self.rows = root, rows

    def nodes(self, block: list[int], floor: fmpq) -> Iterator[None]:
        """Searches until no rows of `block` exceed both `best` and `floor`, and yields at each node."""
        size = min(self.size, rank(self.normals[block]))
        if size == len(block):
            self._offer(block)
            return
        self._climb(np.array(block), size)
        margin = _MARGIN * size * (size + self.normals.shape[1])
        while True:
            incumbent = self.best
            theta = float(max(enclose(incumbent)[0], floor) / self._unit**2) * (1 - margin)
            for _ in self._branch([], np.array(block), self._floats[block], size, theta):
                yield
                if self.best is not incumbent:
                    break  # start again, with the higher threshold
            if self.best is incumbent:
                return

    def _climb(self, block: Vector, size: int) -> None:
        """For a fixed direction the greedy choice of rows is best. Alternates it with the best direction."""
        rows = self._floats[block]
        for start in np.argsort(-(rows**2).sum(axis=1))[:_GREEDY_STARTS]:
            direction = rows[start]
            for _ in range(2):
                chosen = self.independent(block[np.argsort(-np.abs(rows @ direction))].tolist(), size)
                direction = np.linalg.svd(self._floats[chosen], full_matrices=False)[2][0]
            self._offer(chosen)

    def _branch(
        self, chosen: list[int], rows: Vector, factor: Matrix | None, missing: int, theta: float
    ) -> Iterator[None]:
        """Adds `missing` of `rows`. They keep the norm below θ if their rows of `factor` have it below θ.

        `factor` is None once the chosen rows have reached θ by themselves.
        """
        yield
        if missing == 0:
            self._offer(chosen)
            return
        hot = len(rows) - missing + 1
        if factor is not None and hot > 0:
            order, hot = _promising(factor, missing, theta)
            rows, factor = rows[order], factor[order]
        if hot <= 0 or (len(chosen) > 2 and self._matrix(chosen).rank() < len(chosen)):
            return
        for position in range(hot):
            stepped = (
                None if factor is None else _cholesky_step(factor[position], factor[position + 1 :], theta)
            )
            yield from self._branch(
                [*chosen, rows[position]], rows[position + 1 :], stepped, missing - 1, theta
            )


def _cholesky_step(row: Vector, rest: Matrix, theta: float) -> Matrix | None:
    pivot = theta - row @ row
    return np.concatenate([rest, (rest @ row / pivot**0.5)[:, None]], axis=1) if pivot > 0 else None


def _promising(factor: Matrix, count: int, theta: float) -> tuple[Vector, int]:
    """Any `count` rows with a squared norm of θ lie in `order`, and one is among its first `hot`."""
    weights = np.einsum("ij,ij->i", factor, factor)
    order = np.argsort(-weights)
    order = order[weights[order] + weights[order[: count - 1]].sum() >= theta]
    if len(order) < count:
        return order, 0
    by_trace = int((np.convolve(weights[order], np.ones(count), "valid") >= theta).sum())
    if count == 1 or by_trace == 0 or len(order) > _MOST_FOR_DISCS:
        return order, by_trace
    overlaps = np.abs(factor[order] @ factor[order].T)
    np.fill_diagonal(overlaps, 0)
    overlaps.sort(axis=1)
    reaching = weights[order] + overlaps[:, 1 - count :].sum(axis=1) >= theta
    if (by_discs := int(reaching.sum())) >= by_trace:
        return order, by_trace
    return np.concatenate([order[reaching], order[~reaching]]), by_discs
