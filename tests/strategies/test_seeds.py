"""What drawing assumes of Hypothesis. CI runs this on its lowest declared version too."""

import importlib
import sys

from hypothesis import strategies as st

from fwtheory.strategies.drawing import examples, explore


def explored(seed):
    seen = []
    explore(seen.append, st.tuples(*[st.integers(0, 10**6)] * 4, st.floats(0, 1)), 100, seed)
    return seen


def test_a_seed_fixes_the_draws_whatever_is_imported(tmp_path, monkeypatch):
    before = explored(3)
    (tmp_path / "literals.py").write_text(f"NUMBERS = {[*range(777_000, 777_300), 0.123]}")
    monkeypatch.syspath_prepend(tmp_path)
    importlib.import_module("literals")
    try:
        assert explored(3) == before != explored(4)
    finally:
        del sys.modules["literals"]


def test_independent_draws_reach_all_of_a_range_that_does_not_begin_at_zero():
    for low, high in ((-3, 3), (-9, -6), (20, 23)):
        assert set(examples(st.integers(low, high), 100, seed=0)) == set(range(low, high + 1))
