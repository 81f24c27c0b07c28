"""The properties of the claims in bounds/kdp21/."""
