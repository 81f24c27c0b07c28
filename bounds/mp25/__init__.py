"""Martínez-Rubio and Pokutta 2025: gaps that average the lower bounds of all steps."""

SOURCE = "Martínez-Rubio and Pokutta 2025"
PAGE = "frank-wolfe-beyond-short-steps"
ONLY_ABOUT = ()
