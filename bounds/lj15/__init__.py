"""Lacoste-Julien and Jaggi 2015: linear rates from the pyramidal width."""

SOURCE = "Lacoste-Julien and Jaggi 2015"
PAGE = "away-step-frank-wolfe"
ONLY_ABOUT = ("away-fw", "blended-pairwise-fw", "fc-fw", "pairwise-fw")
