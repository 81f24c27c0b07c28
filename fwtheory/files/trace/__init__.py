"""Traces: `reading` picks a `from_…` module by the content, and `columns` assembles what it finds."""

from fwtheory.files.trace.reading import RecordedTrace, load_trace, read_trace

__all__ = ["RecordedTrace", "load_trace", "read_trace"]
