"""The report: its findings, its sections and its files."""
