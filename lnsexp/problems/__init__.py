"""Per problem: its instances, readers, generators, checker and CP-SAT model."""
