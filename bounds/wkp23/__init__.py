"""Wirth, Kerdreux and Pokutta 2023: the step 4/(k+4)."""

SOURCE = "Wirth, Kerdreux and Pokutta 2023"
PAGE = "frank-wolfe-open-loop-acceleration"
METHODS = {"fw": ("4/(t+3)",)}
