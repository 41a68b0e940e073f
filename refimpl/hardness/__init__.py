"""Integrality gaps, and the lower bound that they imply (Section 5)."""
