"""Statistics on plain data frames and arrays. Nothing here knows about studies, sweeps or reports."""
