"""The standard entries of the table, each beside the ways to find it and its audit."""
