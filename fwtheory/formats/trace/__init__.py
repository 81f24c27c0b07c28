"""Traces: `reading` picks a `from_…` module by the content, and `columns` assembles what it finds."""

from fwtheory.formats.trace.reading import load_trace

__all__ = ["load_trace"]
