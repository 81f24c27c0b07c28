"""The properties of the claims in bounds/lj16/."""
