"""Decides a statement for every smooth convex function, by a semidefinite program over one run."""
