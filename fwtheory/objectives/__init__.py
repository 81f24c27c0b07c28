"""Smooth convex objectives."""
