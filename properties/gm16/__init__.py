"""The properties of the claims in bounds/gm16/."""
