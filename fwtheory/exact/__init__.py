"""Exact numbers, linear algebra, LP and QP."""
