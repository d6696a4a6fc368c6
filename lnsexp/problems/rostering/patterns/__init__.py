"""Rosters whose rules are weighted limits on how often patterns of shifts occur, as in the ORTEC instances.

The files are in the XML format `SchedulingPeriod` of the Nottingham benchmark collection. Schema 3.0 writes each rule
as such a limit. Schema 2.4 has named rules, which `named_rules` turns into the same form. Every rule is soft,
and only the fixed days are hard.
"""
