"""The properties of the claims in bounds/wkp23/."""
