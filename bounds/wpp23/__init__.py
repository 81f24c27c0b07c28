"""Wirth, Peña and Pokutta 2023: open-loop steps under affine-invariant growth conditions."""

SOURCE = "Wirth, Peña and Pokutta 2023"
PAGE = "frank-wolfe-affine-invariant-open-loop"
ONLY_ABOUT = ()
