"""Claims, and the verdicts on them."""

# Before SymPy can load gmpy2, which would take the host's handler of SIGFPE.
import fwtheory.exact.quiet_ppl  # noqa: F401
