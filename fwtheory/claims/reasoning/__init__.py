"""Whether a statement follows from the lines of its proof. No run and no problem takes part."""
