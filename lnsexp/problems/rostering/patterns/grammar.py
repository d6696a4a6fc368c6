"""The part of schemas 2.4 and 3.0 that is read. Anything else might change a penalty, so it is refused."""

from lnsexp.problems.rostering.patterns.document import Grammar


def _leaves(*names: str) -> dict[str, Grammar]:
    return {name: {} for name in names}


_CELLS = _leaves("Shift", "NotShift", "ShiftGroup")
_LIMIT = {**_leaves("Count", "Label"), "Weight": _leaves("@function")}
_MATCH = {
    "Min": _LIMIT,
    "Max": _LIMIT,
    **_leaves("RegionStart", "RegionEnd"),
    "Pattern": {**_leaves("Start", "StartDay"), **_CELLS},
}
_NUMBERS = (
    "MaxShiftsPerDay",
    "MaxNumAssignments",
    "MinConsecutiveFreeDays",
    "MaxWorkingWeekendsIncFriNight",
    "MaxShiftsPerWeekStartMon",
    "MinShiftsPerWeekStartMon",
)
_CONTRACT = {
    **_leaves("@ID", "Label"),
    "Patterns": {"Match": _MATCH},
    **{name: _leaves("@on") for name in _NUMBERS},
    "MaxShiftTypes": {"MaxShiftType": _leaves("ShiftType", "Value")},
    "BadPatterns": {"Pattern": {**_leaves("@weight", "StartDay"), **_CELLS}},
}
_WITHOUT_EFFECT = _leaves("Label", "Name", "Description", "Color", "Colour", "HoursWorked")
_COVER_WEIGHTS = _leaves("PrefUnderStaffing", "PrefOverStaffing")
_REQUEST = _leaves("@weight", "ShiftTypeID", "EmployeeID", "Date")
_ASSIGNMENTS = {"Assignment": _leaves("ShiftTypeID", "Date")}

GRAMMAR: Grammar = {
    "SchedulingPeriod": {
        **_leaves("@ID", "StartDate", "EndDate"),
        "ShiftTypes": {"Shift": {**_leaves("@ID", "StartTime", "EndTime", "AutoAllocate"), **_WITHOUT_EFFECT}},
        "ShiftGroups": {"ShiftGroup": _leaves("@ID", "Shift")},
        "Contracts": {"Contract": _CONTRACT},
        "Employees": {"Employee": _leaves("@ID", "Name", "ContractID", "EmploymentStartDate")},
        "CoverRequirements": {"DayOfWeekCover": {"Day": {}, "Cover": _leaves("Shift", "Preferred")}},
        "CoverWeights": _COVER_WEIGHTS,
        "MasterWeights": {**_leaves(*_NUMBERS, "MaxShiftTypes"), **_COVER_WEIGHTS},
        "ShiftOffRequests": {"ShiftOff": _REQUEST},
        "ShiftOnRequests": {"ShiftOn": _REQUEST},
        "SchedulingHistory": {"EmployeeHistory": {"@EmployeeID": {}, "PreviousAssignments": _leaves("Day")}},
        "PreAssignments": {"EmployeeAssignments": {"EmployeeID": {}, "Assignments": _ASSIGNMENTS}},
        "FrozenDays": {"EmployeeFrozenDays": _leaves("EmployeeID", "Date")},
    }
}
