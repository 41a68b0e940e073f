"""A compact linear program with the optimum of BasicLP, and the way back from its vertex.

- A Boolean variable is one column, x[v][1]. Any other has a column a value, and a row for the sum.
- A unary constraint only adds to the objective.
- A clause is one row: its loss is at least the sum of its false literals, less k − 1.
- A table has a column for each tuple that pays more than the least, and its marginals are *at
  most* x. Whatever mass is left can be placed anywhere.
- A wide table sends flow through the trie of its listed tuples, again under x.

In each case λ[P][v][a] is minus the multipliers of P's rows times their coefficients of x[v][a].
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial

from refimpl.solver.columns import Columns, first_columns
from refimpl.solver.coupling import Piece, avoid, complete, extend
from refimpl.solver.standard_form import FormBuilder
from refimpl.solver.tables import TableFacts
from refimpl.spec.instance import Values
from refimpl.spec.numbers import ZERO

_Decoder = Callable[[Sequence[int]], list[Piece]]


@dataclass(slots=True)
class Block:
    """One constraint's share of the program."""

    facts: TableFacts
    variables: Values
    weight: Fraction
    columns: Columns | None = None
    """The tuples in the program, where each has a column."""
    links: list[tuple[int, int, int, int]] = field(default_factory=list)
    """(row, i, a, coefficient) for each entry of x in the constraint's rows."""
    pieces: _Decoder | None = None
    """From a point of the program to the parts of μ that it fixes."""

    def masses(self, point: Sequence[int], rows: Sequence[Sequence[int]]) -> list[Piece]:
        """The constraint's μ, over the denominator of the point."""
        if self.pieces is not None:
            return complete(self.pieces(point), rows)
        if len(rows) == 1:
            return [((a,), mass) for a, mass in enumerate(rows[0]) if mass]
        return avoid(self.facts.banned, rows)

    def prices(self, multipliers: Sequence[int]) -> list[list[int]]:
        """The constraint's λ, over the denominator of the multipliers. Not for unary ones."""
        prices = [[0] * size for size in self.facts.shape]
        for row, i, a, coefficient in self.links:
            prices[i][a] -= coefficient * multipliers[row]
        return prices


class Encoder:
    """Builds the program, one constraint after another."""

    def __init__(self, domains: Sequence[int]) -> None:
        self.builder = FormBuilder()
        self.first_column: dict[int, int] = {}
        self._domains = domains

    def row_of(self, v: int, point: Sequence[int], unit: int) -> Sequence[int]:
        """x[v] at a point whose denominator is `unit`."""
        first, size = self.first_column[v], self._domains[v]
        return (unit - point[first], point[first]) if size == 2 else point[first : first + size]

    def add(self, block: Block) -> None:
        """Add the block's rows and columns, and note in it where they are."""
        facts, variables = block.facts, block.variables
        block.links.clear()
        for v in variables:
            if v not in self.first_column:
                self._add_variable(v)
        if len(variables) == 1:
            self._add_unary(block)
        elif facts.is_clause:
            self._add_clause(block)
        elif facts.is_wide:
            self._add_flow(block)
        else:
            self._add_tuples(block)

    def _add_variable(self, v: int) -> None:
        builder = self.builder
        self.first_column[v] = len(builder.gains)
        if self._domains[v] == 2:
            builder.column(ZERO, upper=1)
            return
        row = builder.row(1, equality=True)
        for _ in range(self._domains[v]):
            builder.put(row, builder.column(ZERO), 1)

    def _link(self, block: Block, row: int, i: int, a: int, coefficient: int) -> None:
        block.links.append((row, i, a, coefficient))
        v = block.variables[i]
        first = self.first_column[v]
        if self._domains[v] != 2:
            self.builder.put(row, first + a, coefficient)
        elif a == 1:
            self.builder.put(row, first, coefficient)
        else:
            self.builder.put(row, first, -coefficient)
            self.builder.put_constant(row, coefficient)

    def _add_unary(self, block: Block) -> None:
        first, gains = self.first_column[block.variables[0]], self.builder.gains
        for (a,), gain in block.facts.gains:
            if block.facts.shape == (2,):
                gains[first] += block.weight * (gain if a else -gain)
            else:
                gains[first + a] += block.weight * gain

    def _add_clause(self, block: Block) -> None:
        facts, builder = block.facts, self.builder
        row = builder.row(len(block.variables) - 1)
        builder.put(row, builder.column(block.weight * (facts.floor - facts.best), upper=1), -1)
        for i, a in enumerate(facts.banned):
            self._link(block, row, i, a, 1)

    def _use(
        self, block: Block, rows: dict[tuple[int, int], int], column: int, i: int, a: int
    ) -> None:
        """Count a column against the room x[v_i][a]."""
        if (i, a) not in rows:
            rows[i, a] = self.builder.row(0)
            self._link(block, rows[i, a], i, a, -1)
        self.builder.put(rows[i, a], column, 1)

    def _add_tuples(self, block: Block) -> None:
        rows: dict[tuple[int, int], int] = {}
        block.columns = block.columns or first_columns(block.facts)
        block.pieces = partial(_listed_pieces, block.columns, len(self.builder.gains))
        for beta, gain in block.columns:
            column = self.builder.column(block.weight * gain)
            for i, a in enumerate(beta):
                self._use(block, rows, column, i, a)

    def _add_flow(self, block: Block) -> None:
        facts, builder = block.facts, self.builder
        rows: dict[tuple[int, int], int] = {}
        levels: list[list[_Node]] = []
        frontier: list[tuple[int, list[Values]]] = [(-1, list(facts.table.exceptions))]
        for depth, size in enumerate(facts.shape):
            nodes, deeper = [], []
            for inflow, listed in frontier:
                balance = builder.row(1 if inflow < 0 else 0)
                if inflow >= 0:
                    builder.put(balance, inflow, -1)
                branches: dict[int, list[Values]] = {}
                for beta in listed:
                    branches.setdefault(beta[depth], []).append(beta)
                inner = depth + 1 < len(facts.shape)
                nodes.append(_Node(inflow, len(builder.gains)))
                for a in range(size):
                    earned = facts.table.default
                    if a in branches:
                        earned = facts.floor if inner else facts.table(branches[a][0])
                    column = builder.column(block.weight * (earned - facts.floor))
                    builder.put(balance, column, 1)
                    self._use(block, rows, column, depth, a)
                    if a in branches and inner:
                        deeper.append((column, branches[a]))
            levels.append(nodes)
            frontier = deeper
        block.pieces = partial(_flow_pieces, facts.shape, levels)


@dataclass(frozen=True, slots=True)
class _Node:
    """A trie node: the column that flows into it, and the first of those that flow out."""

    inflow: int
    first_outflow: int


def _listed_pieces(columns: Columns, first: int, point: Sequence[int]) -> list[Piece]:
    masses = point[first : first + len(columns)]
    return [(beta, mass) for (beta, _), mass in zip(columns, masses, strict=True) if mass]


def _flow_pieces(shape: Values, levels: list[list[_Node]], point: Sequence[int]) -> list[Piece]:
    """Each path ends where it leaves the trie. Flow that a node does not pass on is dropped."""
    ends: dict[int, Piece] = {}
    for size, nodes in zip(shape, levels, strict=True):
        for node in nodes:
            prefix = ends.pop(node.inflow)[0] if node.inflow in ends else ()
            outflows = point[node.first_outflow : node.first_outflow + size]
            for piece in extend([(prefix, sum(outflows))], enumerate(outflows)):
                ends[node.first_outflow + piece[0][-1]] = piece
    return list(ends.values())
