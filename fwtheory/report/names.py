"""Names that are safe as files and as anchors, whatever text they are made from."""

import itertools
import re


class Names:
    def __init__(self, *reserved: str) -> None:
        self._taken = {name.lower() for name in reserved}

    def fresh(self, text: str) -> str:
        # Lower case, because some file systems do not tell the cases apart.
        stem = re.sub(r"[^a-z0-9_]+", "-", text.lower())[:80].strip("-") or "item"
        candidates = itertools.chain([stem], (f"{stem}-{number}" for number in itertools.count(2)))
        name = next(name for name in candidates if name not in self._taken)
        self._taken.add(name)
        return name
