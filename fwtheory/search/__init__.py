"""The one search and the one shrinker, which `verify`, `hunt` and `guard` share."""
