"""The figures that go with a claim in the report of `verify`."""

from fwtheory.bounds.gw21.experiments.cube_guarantees import guarantees_on_the_cube
from fwtheory.bounds.gw21.experiments.d_star import error_against_d_star
from fwtheory.bounds.gw21.experiments.lower_bound import lower_bound_game
from fwtheory.runtime.exhibits import Section

_EXHIBITS = {
    "gw21/theorem-1a": error_against_d_star,
    "gw21/theorem-2": lower_bound_game,
    "gw21/theorem-3": guarantees_on_the_cube,
}


def exhibits_of(claim_id: str) -> list[Section]:
    return [_EXHIBITS[claim_id]()] if claim_id in _EXHIBITS else []
