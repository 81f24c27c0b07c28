"""Checks one problem, with the reference methods or with recorded iterates."""
