"""The properties of the claims in bounds/classic/."""
