"""The properties of the claims in bounds/lan13/."""
