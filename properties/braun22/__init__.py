"""The properties of the claims in bounds/braun22/."""
