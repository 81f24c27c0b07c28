"""What is known of an iterate. Every quantity is worked out from a `View`, whatever the run."""
