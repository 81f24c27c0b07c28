"""The moves of the decomposition-invariant pairwise method."""

from collections.abc import Iterator

import numpy as np

from fwtheory.traces.moves.base import NEGLIGIBLE_WEIGHT, VOID_STEPS_A_VERTEX, Move, Moves
from fwtheory.traces.transition import Transition


class DicgMoves(Moves):
    def legal(self, now: Transition) -> Iterator[Move]:
        x, has_residue = now.x, _count_residues(now) > 0
        barrier = 2 * np.abs(now.gradient).sum()
        left = 0.5 - np.sign(now.moved) * (np.abs(now.moved) > now.length) / 2
        for margin in (now.length + NEGLIGIBLE_WEIGHT, 0.0) if has_residue else (0.0,):
            cost = np.where(x <= margin, barrier, np.where(x >= 1 - margin, -barrier, -now.gradient))
            for away in now.answers(cost, near=left):
                for vertex in now.answers(now.gradient, near=now.heading(away)):
                    direction = vertex - away
                    cap = np.where(direction < 0, x, np.where(direction > 0, 1 - x, 1)).min()
                    yield Move(direction, vertex, away, max(cap - now.length, 0.0), cap + now.length)
        if has_residue:
            yield Move(0 * x, None, least_cap=0.0, cap=0.0)

    def void_steps(self, now: Transition) -> float:
        return VOID_STEPS_A_VERTEX * _count_residues(now)


def _count_residues(now: Transition) -> int:
    """How many coordinates may be off their bound by rounding alone."""
    room = np.abs(np.minimum(now.x, 1 - now.x))
    return int(((room <= now.length + NEGLIGIBLE_WEIGHT) & (room + now.trace.radius > 0)).sum())
