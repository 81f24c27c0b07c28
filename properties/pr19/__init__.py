"""The properties of the claims in bounds/pr19/."""
