"""Repairs of what rounding broke in a problem. Each leaves a note for the user."""
