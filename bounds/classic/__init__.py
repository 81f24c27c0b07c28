"""The textbook guarantees."""
