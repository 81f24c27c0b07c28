"""The properties of the claims in bounds/mp25/."""
