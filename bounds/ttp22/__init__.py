"""Tsuji, Tanaka and Pokutta 2022: blended pairwise conditional gradients."""

SOURCE = "Tsuji, Tanaka and Pokutta 2022"
ONLY_ABOUT = ("blended-pairwise-fw",)
