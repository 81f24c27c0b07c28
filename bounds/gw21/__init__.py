"""Garber and Wolf, Frank-Wolfe with a Nearest Extreme Point Oracle. Numbered as in print."""

PAPER = "Garber and Wolf, Frank-Wolfe with a Nearest Extreme Point Oracle, COLT 2021"
ONLY_ABOUT = ("nep-fw", "nep-fc", "nep-fc-model")
EXCEPT_IN = ("mass_shift", "observation_1")
