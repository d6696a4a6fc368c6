"""Claims, and the rules that give each a verdict."""
