"""From a sweep to its runs, and from finished runs to the store and back."""
