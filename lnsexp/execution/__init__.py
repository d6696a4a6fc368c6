"""One run under its limits, and many runs on Ray."""
