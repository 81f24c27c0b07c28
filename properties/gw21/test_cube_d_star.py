"""The remark after Theorem 2 on the D* of its instance."""

from hypothesis import given

from fwtheory import assert_holds, refutes, verifies
from fwtheory.bounds.gw21.cube_d_star import CUBE_D_STAR, CUBE_D_STAR_PRINTED
from fwtheory.bounds.gw21.settings.samples import centres_of_cube_faces
from fwtheory.strategies import stored_cases


@verifies(CUBE_D_STAR)
@given(stored_cases(CUBE_D_STAR))
def test_cube_d_star(case):
    """D* at the centre of a face of the hypercube."""
    assert_holds(CUBE_D_STAR, case)


@refutes(CUBE_D_STAR_PRINTED, share=0.04)
@given(centres_of_cube_faces())
def test_as_printed(case):
    """The remark that D* = √m, as printed."""
    assert_holds(CUBE_D_STAR_PRINTED, case)
