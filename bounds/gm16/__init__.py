"""Garber and Meshi 2016: the decomposition-invariant pairwise method."""

SOURCE = "Garber and Meshi 2016"
ONLY_ABOUT = ("dicg",)
