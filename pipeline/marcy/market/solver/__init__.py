"""Pyomo models compiled once to matrices, and solved many times in HiGHS."""
