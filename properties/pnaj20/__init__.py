"""The properties of the claims in bounds/pnaj20/."""
