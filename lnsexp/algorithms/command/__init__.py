"""Any executable as an algorithm."""
