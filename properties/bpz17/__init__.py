"""The properties of the claims in bounds/bpz17/."""
