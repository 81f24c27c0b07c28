"""CMA-ES, after Hansen's tutorial (arXiv:1604.00772).

It needs only the order of the scores, and it learns the direction of a narrow ridge. Both matter here,
since the score jumps wherever the oracle changes its answer, and the best cases lie along those edges.
"""

import math
from collections.abc import Callable

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector


class Evolution:
    def __init__(self, mean: Vector, spread: float, random: np.random.Generator) -> None:
        n = len(mean)
        self.mean, self.spread, self._random = mean, spread, random
        self.population = 4 + int(3 * math.log(n))
        weights = math.log((self.population + 1) / 2) - np.log(np.arange(1, self.population + 1))
        self._weights = weights.clip(0) / weights.clip(0).sum()
        self._mass = mass = 1 / (self._weights @ self._weights)
        self._path_rate = (4 + mass / n) / (n + 4 + 2 * mass / n)
        self._spread_rate = (mass + 2) / (n + mass + 5)
        self._rank_one_rate = one = 2 / ((n + 1.3) ** 2 + mass)
        self._rank_many_rate = many = 2 * (mass - 1.75 + 1 / mass) / ((n + 2) ** 2 + mass)
        # The worse half narrows the distribution, by no more than keeps it definite.
        narrowing = min(1 + one / many, (1 - one - many) / (n * many))
        self._penalties = narrowing * (-weights).clip(0) / (-weights).clip(0).sum()
        self._covariance, self._path, self._spread_path = np.eye(n), np.zeros(n), np.zeros(n)

    def advance(self, score: Callable[[Vector], float]) -> Vector:
        """Scores one generation and moves toward its better half. Returns the scores."""
        variances, axes = np.linalg.eigh(self._covariance)
        root = (axes * np.sqrt(variances.clip(1e-20))) @ axes.T
        normal = self._random.normal(size=(self.population, len(self.mean)))
        moves = normal @ root
        scores = np.array([score(self.mean + self.spread * move) for move in moves])
        order = np.argsort(-scores, kind="stable")
        self.mean = self.mean + self.spread * self._weights @ moves[order]
        self._adapt(moves[order], normal[order])
        return scores

    def _adapt(self, moves: Matrix, normal: Matrix) -> None:
        self._path = self._extended(self._path, self._weights @ moves, self._path_rate)
        self._spread_path = self._extended(self._spread_path, self._weights @ normal, self._spread_rate)
        weights = self._weights - self._penalties * len(self.mean) / (normal * normal).sum(axis=1)
        self._covariance = (
            (1 - self._rank_one_rate - self._rank_many_rate * (1 - self._penalties.sum())) * self._covariance
            + self._rank_one_rate * np.outer(self._path, self._path)
            + self._rank_many_rate * (moves.T * weights) @ moves
        )
        length_sq = self._spread_path @ self._spread_path / len(self.mean)
        change = self._spread_rate / (1 + self._spread_rate) * (length_sq - 1) / 2
        self.spread = min(self.spread * math.exp(min(change, 1)), 2)

    def _extended(self, path: Vector, move: Vector, rate: float) -> Vector:
        return (1 - rate) * path + math.sqrt(rate * (2 - rate) * self._mass) * move
