"""Lemma 1 and Theorem 1 in floats, where rationals cannot go: curved sets, and the logistic loss."""

from ..shared.properties import drawn_by
from . import lemma_1, theorem_1a, theorem_1b
from .settings.floats import in_floats

LEMMA_1 = in_floats(lemma_1.LEMMA_1, drawn_by("gw21.test_numerical:test_lemma_1"))
THEOREM_1A = in_floats(theorem_1a.THEOREM_1A, drawn_by("gw21.test_numerical:test_theorem_1a"))
THEOREM_1B = in_floats(theorem_1b.THEOREM_1B, drawn_by("gw21.test_numerical:test_theorem_1b"))
CLAIMS = (LEMMA_1, THEOREM_1A, THEOREM_1B)
