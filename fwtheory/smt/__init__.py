"""Questions about real numbers, written as SMT-LIB and decided by z3 in a process of its own."""
