"""Judges a trace: each step against its method, and the run against the claims."""
