"""When sound input has no answer."""

from lnsexp.errors import InputError


class NoAnswer(InputError):
    """These runs cannot answer the question. A report prints the reason in the answer's place."""
