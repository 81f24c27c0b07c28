"""Other packages' Frank-Wolfe codes in the form that the guard calls. copt and POT are an extra."""
