"""Alternating neighbourhood search for rosters: descents by small moves, between jumps that rebuild a few schedules.

In the kernels, shift 0 is a free day and the instance's shifts count from 1. A span of days runs from `first` up to
but not including `last`.
"""
