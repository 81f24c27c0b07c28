"""Strategies for the hypotheses that the usual problems do not meet, or meet in only one way."""

from hypothesis import strategies as st

from fwtheory.strategies import hypercubes, integer_hulls, problems, simplices
from fwtheory.strategies.curved import posed_on
from fwtheory.strategies.families import members, problems_on
from fwtheory.strategies.steerable import constant_problem, curved_problem, flat_problem

_SMALL = st.one_of(integer_hulls(max_dim=2), hypercubes(max_dim=3), simplices(max_dim=4))
_ROUND = members("l2-ball") | members("ellipsoid") | members("lp-ball").filter(lambda ball: ball.p <= 2)

ON_CURVED_SETS = problems_on(("l2-ball", "ellipsoid", "lp-ball"))
ON_STRONGLY_CONVEX_SETS = posed_on(_ROUND, curved_problem)
ON_FLATTER_BALLS = posed_on(members("lp-ball").filter(lambda ball: ball.p > 2), curved_problem)
INSIDE = problems(_SMALL, kinds=("strongly convex", "least squares"), face_dim=100)
FLAT_AT_THE_OPTIMUM = posed_on(_SMALL, flat_problem)
CONSTANT = posed_on(_SMALL, constant_problem)
