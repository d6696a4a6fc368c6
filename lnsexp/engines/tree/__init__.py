"""The tree search that the compiled engines share."""

from pathlib import Path

SOURCES = sorted(Path(__file__).parent.glob("*.py"))
"""For `compiler.load`, wherever a kernel calls into this package."""
