"""Integrality gaps, and the lower bound that they imply (Section 5)."""

from refimpl.hardness.blowups import blowup
from refimpl.hardness.experiment import distinguish, plot_experiment
from refimpl.hardness.gap_search import plot_curve, search_gap
from refimpl.hardness.gaps import gap
from refimpl.hardness.processes import lazy_blowup

__all__ = [
    "blowup",
    "distinguish",
    "gap",
    "lazy_blowup",
    "plot_curve",
    "plot_experiment",
    "search_gap",
]
