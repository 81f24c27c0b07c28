"""The enclosures from floats, against the exact constants of problems that were not planted."""

import numpy as np
import pytest
from checking.support import LASSO

import fwtheory
from fwtheory.claims.validation import validated
from fwtheory.constants import Constants
from fwtheory.constants.enclosed import EnclosedConstants
from fwtheory.exact.real import enclose
from fwtheory.runtime.errors import NotApplicable, Undecided

SETS = [
    ({"family": "hypercube", "dim": 4}, 4),
    ({"family": "box", "lower": [-1, 0, 2], "upper": [1, 3, 4]}, 3),
    ({"family": "simplex-product", "sizes": [2, 3]}, 5),
    ({"family": "l1-ball", "dim": 3, "radius": 2}, 3),
    ({"family": "birkhoff", "size": 3}, 9),
    ({"family": "uniform-matroid", "dim": 5, "rank": 2}, 5),
    ({"vertices": [[0, 0, 0], [3, 0, 1], [0, 2, 0], [1, 1, 4], [2, 2, 2]]}, 3),
]
ALWAYS = ("f_star", "least_beta", "sigma", "curvature_constant", "d_star_sq", "level_diameter_sq")
WHERE_PROVEN = ("face_diameter_sq", "face_dim", "delta", "nonzeros", "mu_sq", "width_sq", "inner_radius_sq")


@pytest.mark.parametrize("is_listed", [True, False])
@pytest.mark.parametrize(("feasible_set", "dim"), SETS)
def test_each_enclosure_meets_the_exact_value(feasible_set, dim, is_listed):
    random, compared = np.random.default_rng(dim), 0
    for rows in (1, dim - 1, dim + 1, dim + 2):
        objective = {"A": random.integers(-3, 4, (rows, dim)), "b": random.integers(-4, 5, rows)}
        problem = fwtheory.load_problem({"set": feasible_set, "objective": objective})
        exact, enclosed = Constants(problem), EnclosedConstants(problem)
        if not is_listed and "family" in feasible_set:
            enclosed.extremes.listed = None
        for name in (*ALWAYS, *WHERE_PROVEN):
            try:
                found = getattr(enclosed, name)
            except (Undecided, NotApplicable):
                assert name in WHERE_PROVEN
                continue
            if found is None or getattr(exact, name) is None:
                assert found is getattr(exact, name)
                continue
            (lo, hi), (least, most) = enclose(found), enclose(getattr(exact, name))
            assert lo <= most and least <= hi, (name, objective)
            compared += name in WHERE_PROVEN
    assert compared >= 4


def test_a_given_beta_is_kept_mended_or_refused():
    largest = np.linalg.norm(LASSO["objective"]["A"], 2) ** 2

    def constants(beta):
        return EnclosedConstants(fwtheory.load_problem(LASSO | {"beta": beta}))

    assert constants(largest).notes == ()
    rounded = constants(float(np.nextafter(np.float32(largest), np.float32(0))))
    assert float(rounded.beta) >= largest and "by rounding" in rounded.notes[0]
    with pytest.raises(fwtheory.InputError, match="too small"):
        validated(constants(0.99 * largest), "problem")
