"""Braun, Pokutta and Zink 2017: lazy Frank-Wolfe."""

SOURCE = "Braun, Pokutta and Zink 2017"
ONLY_ABOUT = ("lazy-fw",)
