"""The properties of the claims in bounds/gm86/."""
