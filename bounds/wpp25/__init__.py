"""Wirth, Peña and Pokutta 2025: open-loop steps whose numerator grows like log t."""

SOURCE = "Wirth, Peña and Pokutta 2025"
ONLY_ABOUT = ()
