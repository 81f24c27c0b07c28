"""Tests of other people's implementations."""
