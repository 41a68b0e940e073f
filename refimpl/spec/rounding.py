"""Theorem 1.1's last step: an assignment of the folded instance, unfolded."""

from collections.abc import Sequence
from fractions import Fraction

from refimpl.spec.checks import Checks
from refimpl.spec.folding import Folding
from refimpl.spec.instance import Instance


def unfold_assignment(
    instance: Instance, folding: Folding, folded: Sequence[int], lp: Fraction, checks: Checks
) -> tuple[tuple[int, ...], Fraction]:
    """Return the unfolded assignment and its value, which unfolding keeps and lp bounds."""
    assignment = folding.unfold(folded)
    value = instance.value(assignment)
    checks.conclude("1.1", "unfolding keeps the value", value, "==", folding.instance.value(folded))
    checks.conclude("1.1", "value <= lp", value, "<=", lp)
    return assignment, value
