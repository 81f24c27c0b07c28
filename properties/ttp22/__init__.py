"""The properties of the claims in bounds/ttp22/."""
