"""Kerdreux, d'Aspremont and Pokutta 2021: uniformly convex sets."""

SOURCE = "Kerdreux, d'Aspremont and Pokutta 2021"
PAGE = "frank-wolfe-uniformly-convex-sets"
ONLY_ABOUT = ()
SETS = ("l2-ball", "ellipsoid", "lp-ball")
