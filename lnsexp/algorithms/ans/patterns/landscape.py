"""The landscape of rosters with pattern rules."""

from lnsexp.algorithms.ans.landscape import WardLandscape
from lnsexp.algorithms.ans.patterns.descent import descend
from lnsexp.algorithms.ans.patterns.kicks import Kicks
from lnsexp.algorithms.ans.patterns.ward import first_ward, restore
from lnsexp.algorithms.ans.settings import Settings
from lnsexp.problems.rostering.patterns.instance import PatternInstance


class PatternLandscape(WardLandscape):
    def __init__(self, instance: PatternInstance, settings: Settings) -> None:
        ward = first_ward(instance)
        super().__init__(instance, settings, ward, Kicks(ward, settings), restore, descend)
