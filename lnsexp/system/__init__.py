"""Processes, cores and files, as the operating system has them. It knows nothing of runs."""
