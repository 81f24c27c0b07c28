"""Braun et al. 2022: the survey Conditional Gradient Methods."""

SOURCE = "Braun et al. 2022, Conditional Gradient Methods"
ONLY_ABOUT = ()
