"""Reads the parts of saved results that have no fixed type. What is malformed counts as missing."""

from collections.abc import Mapping
from typing import Any


def mapping(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def entries(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []


def text_of(value: Any) -> str:
    """Text, or a list of sentences."""
    return value if isinstance(value, str) else " ".join(map(str, entries(value)))


def notes_of(document: Mapping[str, Any]) -> list[str]:
    """What was mended in the input, or looks wrong in it."""
    notes = document.get("notes")
    return [str(note) for note in notes] if isinstance(notes, list | tuple) else []
