"""Job shop scheduling: minimise the makespan."""
