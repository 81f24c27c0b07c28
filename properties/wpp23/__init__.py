"""The properties of the claims in bounds/wpp23/."""
