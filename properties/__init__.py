"""The catalogue's claims as Hypothesis tests: a folder for each source, and a file for each result.

These tests say what each claim is run on. `fwtheory verify` reads its strategies from them.
"""
