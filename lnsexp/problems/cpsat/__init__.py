"""Any CP-SAT model as a problem."""
