"""The sweep files that ship with lnsexp."""
