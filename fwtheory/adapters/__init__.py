"""Other packages' Frank-Wolfe codes in the form that the guard calls. They need the extra `adapters`."""
