from dataclasses import dataclass
from typing import Literal

import pytest

from lnsexp.parameters import ParameterError, Parameters, parameter


@dataclass(frozen=True)
class Example(Parameters):
    size: int = parameter(4, "", minimum=1)
    p: float = parameter(0.5, "", minimum=0, maximum=1)
    order: Literal["luby", "poly"] = parameter("luby", "")
    limit: Literal["off"] | float | None = parameter(None, "", above=0)
    flag: bool = parameter(False, "")


def test_a_number_has_one_spelling():
    assert repr(Example(size=4.0, p=1, limit=2)) == repr(Example(size=4, p=1.0, limit=2.0))
    assert repr(Example(p=-0.0).p) == "0.0"


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"size": 0}, "size=0: must be a whole number of at least 1."),
        ({"size": 1.5}, "size=1.5: must be a whole number of at least 1."),
        ({"size": True}, "size=true: must be a whole number of at least 1."),
        ({"p": float("nan")}, "p=nan: must be a number from 0 to 1."),
        ({"order": "lubi"}, "order=lubi: no such choice. Did you mean luby?"),
        ({"limit": 0}, "limit=0: must be off or a number above 0 or null."),
        ({"flag": 1}, "flag=1: must be true or false."),
    ],
)
def test_refusals(values, message):
    with pytest.raises(ParameterError) as refusal:
        Example(**values)
    assert str(refusal.value) == message
