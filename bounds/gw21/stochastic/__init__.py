"""Noisy gradients, and expectations over them."""
