"""The reference methods, each written once for rationals and for float64."""
