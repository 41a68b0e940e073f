"""Sections 3 and 4 in constant time: the query oracle, the LP oracle, estimation and testing."""
