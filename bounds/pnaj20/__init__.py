"""Pedregosa, Negiar, Askari and Jaggi 2020: steps that need no β."""

SOURCE = "Pedregosa, Negiar, Askari and Jaggi 2020"
