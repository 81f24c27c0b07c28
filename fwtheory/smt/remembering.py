"""A solver that is asked nothing twice in one process."""

import hashlib
from typing import ClassVar

from fwtheory.smt.solver import Answer, Solver


class RememberingSolver(Solver):
    """A claim's argument and its proof under each rule share most of their queries. `replay` uses none."""

    # By a digest of the script: the answer, and the resources that it was given.
    _answers: ClassVar[dict[bytes, tuple[Answer, int]]] = {}

    def _ask(self, script: str, resources: int) -> Answer:
        key = hashlib.sha256(script.encode()).digest()
        answer, spent = self._answers.get(key, (Answer("unknown"), 0))
        if answer.status == "unknown" and spent < resources:
            answer = super()._ask(script, resources)
            self._answers[key] = answer, resources
        return answer
