"""Garber and Wolf, Frank-Wolfe with a Nearest Extreme Point Oracle. Numbered as in print."""

PAPER = "Garber and Wolf, Frank-Wolfe with a Nearest Extreme Point Oracle, COLT 2021"
