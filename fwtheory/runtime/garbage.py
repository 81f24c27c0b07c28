"""Keeps Python's collector of cycles from slowing a process that is fwtheory's alone."""

import gc

# At Python's 700, the collector walks again and again through all that SymPy has imported.
_ALLOCATIONS_BETWEEN_COLLECTIONS = 50_000


def collect_rarely() -> None:
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
