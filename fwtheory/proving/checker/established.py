"""What a checker hands back when it has accepted a proof for every t."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from fwtheory.proving.checker.coverage import Player, players_text


class Rejected(Exception):
    """Says why a certificate is no proof."""


class Passage(NamedTuple):
    """One part of a proof as a paper tells it. Each of `formulas` comes from `typeset.formula`.

    part: "invariant", "base", "step" or "conclusion".
    """

    part: str
    words: str
    formulas: Sequence[Mapping[str, str]] = ()


class Established(NamedTuple):
    """The statement holds at every t for these players. The checker has made all of this itself.

    queries: by a short name, the SMT-LIB scripts that the solver found unsatisfiable.
    rests_on: the cited results that were taken as given.
    remarks: sentences on what the proof needs beyond the statement's own hypotheses.
    """

    players: Sequence[Player]
    passages: Sequence[Passage]
    queries: Mapping[str, str]
    rests_on: Sequence[str] = ()
    remarks: Sequence[str] = ()

    def describe(self) -> dict[str, Any]:
        passages = [passage._asdict() | {"formulas": list(passage.formulas)} for passage in self.passages]
        return {"about": players_text(self.players), "passages": passages, "rests_on": list(self.rests_on)}
