"""Search algorithms. Each is a dataclass whose fields are its factors."""
