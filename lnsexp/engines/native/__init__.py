"""The engine that is compiled with Numba."""
