"""Adapters that put other packages under the guard."""
