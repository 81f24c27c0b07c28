"""The figures that go with a claim in the report of `verify`."""

from .cube_guarantees import guarantees_on_the_cube
from .d_star import error_against_d_star
from .lower_bound import lower_bound_game

EXHIBITS = {
    "gw21/theorem-1a": error_against_d_star,
    "gw21/theorem-2": lower_bound_game,
    "gw21/theorem-3": guarantees_on_the_cube,
}
