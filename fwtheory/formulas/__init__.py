"""Formulas: their symbols, reading them from text, and compiling them."""

# Before SymPy can load gmpy2, which would take the host's handler of SIGFPE.
import fwtheory.exact.quiet_ppl  # noqa: F401
