import collections
import json
import math
import random

import pytest

from lnsexp.design.space import Parameter, Space, parse
from lnsexp.errors import InputError

SPACE = Space(
    [
        Parameter("keep", "integer", 1, upper=parse("min(size, 10)")),
        Parameter("cool", "real", 1e-6, 1, log=True, condition=parse("method == 'anneal'"), default=2.0),
        Parameter("size", "integer", 5, 100, log=True, condition=parse("depth != 'low'")),
        Parameter("method", "categorical", levels=("tabu", "anneal", None), default="anneal"),
        Parameter("depth", "ordinal", levels=("low", "mid", "high"), default="low"),
        Parameter("narrow", "real", 1000, 1001, default=1000.5),
    ],
    [parse("cool > limit & size < 10")],
    {"limit": 0.01},
)


def settings(count):
    rng = random.Random(1)
    return [SPACE.decode([rng.random() for _ in SPACE.names]) for _ in range(count)]


def test_each_parameter_follows_those_that_it_needs():
    assert SPACE.names == ("method", "cool", "depth", "size", "keep", "narrow")
    assert (SPACE["keep"].low, SPACE["keep"].high) == (1, 10)


def test_settings_obey_their_rules_and_survive_the_round_trip():
    again = Space.from_data(json.loads(json.dumps(SPACE.as_data())))
    assert again.parameters == SPACE.parameters
    for setting in settings(500):
        assert ("cool" in setting) == (setting["method"] == "anneal")
        assert ("size" in setting) == ("keep" in setting) == (setting["depth"] != "low")
        assert setting.get("keep", 1) <= min(setting.get("size", 1), 10)
        forbidden = setting.get("cool", 0) > 0.01 and setting.get("size", 10) < 10
        assert SPACE.forbids(setting) == again.forbids(setting) == forbidden != SPACE.contains(setting)
        units = SPACE.encode(setting)
        assert [not math.isnan(unit) for unit in units] == [name in setting for name in SPACE.names]
        assert again.decode(units) == setting
    assert any(map(SPACE.forbids, settings(500)))


def test_reals_have_few_digits_and_yet_fill_their_range():
    drawn = settings(500)
    assert all(float(f"{each['cool']:.4g}") == each["cool"] for each in drawn if "cool" in each)
    assert all(round(each["narrow"], 4) == each["narrow"] for each in drawn)
    assert len({each["narrow"] for each in drawn}) > 450
    assert [SPACE["cool"].value(unit) for unit in (0, 0.5, 1)] == [1e-6, 1e-3, 1]


@pytest.mark.parametrize(
    "parameter", [Parameter("x", "integer", -2, 2), Parameter("x", "ordinal", levels=tuple("abcde"))]
)
def test_every_value_has_the_same_share(parameter):
    counts = collections.Counter(parameter.value((step + 0.5) / 1000) for step in range(1000))
    assert list(counts.values()) == [200] * 5
    assert [parameter.value(0), parameter.value(1)] == list(counts)[::4]


def test_the_default_may_lie_outside_the_ranges():
    assert SPACE.default == {"method": "anneal", "cool": 2.0, "depth": "low", "narrow": 1000.5}
    assert not SPACE.contains(SPACE.default)
    assert SPACE.encode(SPACE.default)[1] == 1
    assert SPACE.active(SPACE.default | {"method": "tabu", "depth": "mid"}).keys() == set(SPACE.names) - {"cool"}
    assert SPACE.forbids(SPACE.active({"depth": "mid", "size": 5, "keep": 9, "method": "tabu"}))


def test_a_circle_is_named():
    conditions = {"a": "b > 0", "b": "c > 0", "c": "b > 0"}
    with pytest.raises(InputError, match="b needs c needs b"):
        Space(Parameter(name, "real", condition=parse(text)) for name, text in conditions.items())
