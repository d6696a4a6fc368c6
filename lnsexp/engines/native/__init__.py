"""The compiled engines: a package for each problem, and here the tree search that they share."""

from pathlib import Path

SOURCES = sorted(Path(__file__).parent.glob("*.py"))
"""For `compiler.load`, wherever a kernel calls into this package."""
