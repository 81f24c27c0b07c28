"""What claims need beyond a plain run: other ways to run a method, measurements, and their own cases."""
