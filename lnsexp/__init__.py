"""Parameter studies of combinatorial search."""

__version__ = "0.1.0"
