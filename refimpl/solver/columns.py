"""Column generation: a big table starts with a few good tuples, and gains those that λ asks for."""

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from random import Random
from typing import TypeAlias

from refimpl.solver.tables import TableFacts
from refimpl.spec.instance import Values

Columns: TypeAlias = list[tuple[Values, Fraction]]

_PER_VALUE = 5
"""Each round offers every value of every position this many more tuples."""


def _spread(ranked: Iterable[tuple[Values, Fraction]]) -> Columns:
    """The first few tuples for each position and value."""
    uses: Counter[tuple[int, int]] = Counter()
    chosen = []
    for beta, gain in ranked:
        if any(uses[cell] < _PER_VALUE for cell in enumerate(beta)):
            uses.update(enumerate(beta))
            chosen.append((beta, gain))
    return chosen


def first_columns(facts: TableFacts) -> Columns:
    """All the gains of a small table, and the best few of a big one."""
    if len(facts.gains) <= 2 * _PER_VALUE * sum(facts.shape):
        return facts.gains
    # Ties in tuple order would crowd onto the first values of the other positions.
    shuffled = Random(0).sample(facts.gains, len(facts.gains))
    return _spread(sorted(shuffled, key=lambda column: column[1], reverse=True))


def wanted_columns(
    facts: TableFacts, weight: Fraction, prices: Sequence[Sequence[int]], denominator: int
) -> Columns:
    """The best few tuples that gain more than their price. `prices` are over `denominator`."""
    worth = {gain: gain * weight * denominator for gain in facts.gain_levels}
    ranked = []
    for beta, gain in facts.gains:
        price = sum([row[a] for row, a in zip(prices, beta, strict=True)])
        if worth[gain] > price:
            ranked.append((price - worth[gain], beta, gain))
    return _spread(column[1:] for column in sorted(ranked))
