"""Lemmas on sequences of numbers, which have no problem and no method behind them."""
