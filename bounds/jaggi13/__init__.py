"""Jaggi 2013: the rates of plain Frank-Wolfe."""

SOURCE = "Jaggi 2013"
