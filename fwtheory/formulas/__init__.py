"""Formulas: their symbols, reading them from text, and compiling them."""
