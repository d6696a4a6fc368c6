"""Shift scheduling, as in the benchmark of T. Curtois and R. Qu (2014)."""
