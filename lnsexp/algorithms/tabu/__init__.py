"""Tabu search and path relinking for job shop, compiled with Numba."""
