"""What the solver needs to know about a table, worked out once for all its constraints."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from itertools import product
from math import prod

from refimpl.spec.instance import Instance, Predicate, Values


class TableFacts:
    """A predicate on distinct variables, with their domain sizes."""

    def __init__(self, table: Predicate, shape: Values) -> None:
        self.table, self.shape = table, shape
        self.volume = prod(shape)
        self.has_default = len(table.exceptions) < self.volume
        counts = Counter(table.exceptions.values())
        if self.has_default:
            counts[table.default] = self.volume - len(table.exceptions)
        self.best, self.floor = max(counts), min(counts)
        self.gain_levels = [payoff - self.floor for payoff in counts]
        self.is_clause = len(counts) == 2 and counts[self.floor] == 1
        """Whether one tuple alone pays less than all the others."""

    def entries(self) -> Iterator[tuple[Values, Fraction]]:
        """Every tuple with its payoff, except unlisted ones that pay the least."""
        if not self.has_default or self.table.default == self.floor:
            return iter(self.table.exceptions.items())
        return ((beta, self.table(beta)) for beta in product(*map(range, self.shape)))

    @cached_property
    def banned(self) -> Values:
        """The tuple that falsifies a clause."""
        tuples = self.table.exceptions
        if self.has_default and self.table.default == self.floor:
            return next(beta for beta in product(*map(range, self.shape)) if beta not in tuples)
        return next(beta for beta, payoff in tuples.items() if payoff == self.floor)

    @cached_property
    def gains(self) -> list[tuple[Values, Fraction]]:
        """The tuples that pay more than the least, and by how much."""
        return [
            (beta, payoff - self.floor) for beta, payoff in self.entries() if payoff != self.floor
        ]

    @cached_property
    def is_wide(self) -> bool:
        """Whether listing the gains would take much more than a walk through the trie."""
        trie_edges = (len(self.table.exceptions) + 1) * sum(self.shape)
        return self.table.default != self.floor and self.volume > 4 * trie_edges


def facts_of(instance: Instance) -> list[TableFacts]:
    """The facts of each constraint. Equal tables share one object."""
    keys = list(zip(instance.tables, instance.shapes, strict=True))
    shared = {key: TableFacts(*key) for key in dict.fromkeys(keys)}
    return [shared[key] for key in keys]
