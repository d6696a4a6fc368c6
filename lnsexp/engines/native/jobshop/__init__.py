"""The native engine for job shop."""
