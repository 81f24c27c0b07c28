"""Feasible sets and their oracles."""
