"""The properties of the claims in bounds/jaggi13/."""
