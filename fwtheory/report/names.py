"""Names that are safe as files and as anchors, whatever text they are made from."""

import itertools
import re
from collections.abc import Callable, Iterator


class Names:
    """Hands out each name once, and none that `is_free` turns down."""

    def __init__(self, is_free: Callable[[str], bool]) -> None:
        self._is_free = is_free
        self._taken: set[str] = set()

    def fresh(self, text: str, form: str = "{}") -> str:
        return next(name for name in candidates(text, form) if self._is_free(name) and self.take(name))

    def take(self, name: str) -> bool:
        is_new = name.lower() not in self._taken
        self._taken.add(name.lower())
        return is_new


def candidates(text: str, form: str) -> Iterator[str]:
    # Lower case, because some file systems do not tell the cases apart.
    stem = re.sub(r"[^a-z0-9_]+", "-", text.lower())[:80].strip("-") or "item"
    numbered = (form.format(f"{stem}-{number}") for number in itertools.count(2))
    return itertools.chain([form.format(stem)], numbered)


def is_file_in(subfolder: str, name: str) -> bool:
    return bool(re.fullmatch(rf"{subfolder}/[\w-][\w.-]{{0,200}}\.json", name, re.ASCII))
