"""The properties of the claims in bounds/gw21/."""
