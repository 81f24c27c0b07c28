"""Lemma 1 and Theorem 1 in floats, where rationals cannot go: curved sets, and the logistic loss."""

from .lemma_1 import LEMMA_1
from .settings.floats import in_floats
from .theorem_1a import THEOREM_1A
from .theorem_1b import THEOREM_1B

CLAIMS = (in_floats(LEMMA_1), in_floats(THEOREM_1A), in_floats(THEOREM_1B, growth=True))
