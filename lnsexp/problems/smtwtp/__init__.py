"""Single-machine scheduling with total weighted tardiness."""
