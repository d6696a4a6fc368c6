"""Bounded constraint-programming search."""
