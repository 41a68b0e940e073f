"""CSP instances (Definitions 2.1 and 2.2). Values are 0..q-1."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Self, TypeAlias

from refimpl.spec.errors import InputError
from refimpl.spec.frozen import FrozenMap
from refimpl.spec.numbers import ONE, Exact, brief, exact, integer, total

Values: TypeAlias = tuple[int, ...]
"""The paper's β: one value for each of some variables."""

_set = object.__setattr__


def integers(numbers: Iterable[int], name: str) -> tuple[int, ...]:
    """Return a tuple of non-negative ints, or refuse."""
    return tuple([integer(number, name) for number in numbers])


def _payoff(number: Exact) -> Fraction:
    payoff = exact(number, "payoff")
    if not 0 <= payoff <= 1:
        raise InputError(f"payoff={brief(payoff)} must lie in [0, 1]")
    return payoff


@dataclass(frozen=True, init=False)
class Predicate:
    """A payoff in [0, 1] for each tuple, stored as a default and its exceptions.

    >>> either = Predicate.rejecting(2, [(0, 0)])
    >>> either((0, 0)), either((0, 1))
    (Fraction(0, 1), Fraction(1, 1))
    """

    arity: int
    default: Fraction
    exceptions: Mapping[Values, Fraction]

    def __init__(self, arity: int, default: Exact, exceptions: Mapping[Values, Exact]) -> None:
        _set(self, "arity", integer(arity, "arity", least=1))
        _set(self, "default", _payoff(default))
        listed = {integers(beta, "value"): _payoff(payoff) for beta, payoff in exceptions.items()}
        for beta in listed:
            if len(beta) != arity:
                raise InputError(f"the tuple {list(beta)} does not have arity {arity}")
        differing = sorted(item for item in listed.items() if item[1] != self.default)
        _set(self, "exceptions", FrozenMap(differing))

    @classmethod
    def accepting(cls, arity: int, tuples: Iterable[Sequence[int]]) -> Self:
        """The 0/1 predicate that is true on these tuples alone."""
        return cls(arity, 0, dict.fromkeys(map(tuple, tuples), ONE))

    @classmethod
    def rejecting(cls, arity: int, tuples: Iterable[Sequence[int]]) -> Self:
        """The 0/1 predicate that is false on these tuples alone."""
        return cls(arity, ONE, dict.fromkeys(map(tuple, tuples), 0))

    def __call__(self, beta: Values) -> Fraction:
        return self.exceptions.get(beta, self.default)

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.arity, self.default, self.exceptions))

    @cached_property
    def largest_value(self) -> int:
        """The largest value in any listed tuple."""
        return max(map(max, self.exceptions), default=0)

    def _restricted(self, positions: Values, sizes: Values) -> "Predicate":
        """This predicate with argument j read from variable `positions[j]`, of `sizes` values."""
        exceptions = {}
        for beta, payoff in self.exceptions.items():
            merged = dict(zip(positions, beta, strict=True))
            if all(merged[i] == a < sizes[i] for i, a in zip(positions, beta, strict=True)):
                exceptions[tuple(merged.values())] = payoff
        if len(sizes) == self.arity and len(exceptions) == len(self.exceptions):
            return self
        return Predicate(len(sizes), self.default, exceptions)


@dataclass(frozen=True, init=False, slots=True)
class Constraint:
    """A predicate applied to a scope, with a positive weight.

    `variables` is the paper's V(P): the scope without repeats, in order of first appearance.
    """

    predicate: Predicate
    scope: tuple[int, ...]
    weight: Fraction
    variables: tuple[int, ...] = field(repr=False, compare=False)

    def __init__(self, predicate: Predicate, scope: Iterable[int], weight: Exact = ONE) -> None:
        if not isinstance(predicate, Predicate):
            raise InputError(f"predicate={predicate!r} must be a Predicate")
        _set(self, "predicate", predicate)
        _set(self, "scope", integers(scope, "variable"))
        _set(self, "weight", exact(weight, "weight"))
        repeats = len(set(self.scope)) < len(self.scope)
        _set(self, "variables", tuple(dict.fromkeys(self.scope)) if repeats else self.scope)
        if len(self.scope) != predicate.arity:
            raise InputError(
                f"the scope has length {len(self.scope)}, "
                f"but the predicate has arity {predicate.arity}"
            )
        if self.weight.numerator <= 0:
            raise InputError(f"weight={brief(self.weight)} must be positive")

    def __hash__(self) -> int:
        return hash((self.predicate, self.scope, self.weight.as_integer_ratio()))


@dataclass(frozen=True, init=False)
class Instance:
    """Weighted constraints on `variables` variables. Variable v has `domains[v]` <= q values.

    >>> differ = Predicate.accepting(2, [(0, 1), (1, 0)])
    >>> triangle = Instance(2, 3, [Constraint(differ, edge) for edge in [(0, 1), (1, 2), (2, 0)]])
    >>> triangle.s, triangle.t, triangle.value([0, 1, 1])
    (2, 2, Fraction(2, 1))
    """

    q: int
    variables: int
    constraints: tuple[Constraint, ...]
    domains: tuple[int, ...]

    def __init__(
        self,
        q: int,
        variables: int,
        constraints: Iterable[Constraint],
        *,
        domains: Iterable[int] | None = None,
    ) -> None:
        _set(self, "q", integer(q, "q", least=2))
        _set(self, "variables", integer(variables, "variables"))
        _set(self, "constraints", tuple(constraints))
        sizes = (self.q,) * self.variables if domains is None else integers(domains, "domain")
        _set(self, "domains", sizes)
        if len(sizes) != variables or not all(1 <= size <= q for size in set(sizes)):
            raise InputError(f"domains must give each of {variables} variables 1 to {q} values")
        for index, constraint in enumerate(self.constraints):
            if not isinstance(constraint, Constraint):
                raise InputError(f"constraint {index} must be a Constraint")
            if max(constraint.scope) >= variables:
                raise InputError(f"constraint {index} has a variable outside 0..{variables - 1}")
            if constraint.predicate.largest_value >= q:
                raise InputError(f"constraint {index} lists a value outside 0..{q - 1}")

    @cached_property
    def s(self) -> int:
        """The most distinct variables in a constraint; 1 if there are no constraints."""
        return max((len(constraint.variables) for constraint in self.constraints), default=1)

    @cached_property
    def t(self) -> int:
        """The most constraints on a variable; 1 if there are no constraints."""
        return max([1, *map(len, self.incident)])

    @cached_property
    def w(self) -> Fraction:
        """The largest weight over the smallest, since the paper's weights start at 1."""
        weights = [constraint.weight for constraint in self.constraints] or [ONE]
        return max(weights) / min(weights)

    @cached_property
    def total_weight(self) -> Fraction:
        """W = Σ w_P."""
        return total(constraint.weight for constraint in self.constraints)

    @cached_property
    def incidence_weight(self) -> Fraction:
        """W₁ = Σ |V(P)|·w_P, which is at most sW."""
        return total(each.weight * len(each.variables) for each in self.constraints)

    @cached_property
    def incident(self) -> tuple[tuple[int, ...], ...]:
        """For each variable, the indices of its constraints."""
        indices: list[list[int]] = [[] for _ in range(self.variables)]
        for index, constraint in enumerate(self.constraints):
            for v in constraint.variables:
                indices[v].append(index)
        return tuple(map(tuple, indices))

    @cached_property
    def shapes(self) -> tuple[Values, ...]:
        """For each constraint, the domain sizes of its distinct variables."""
        return tuple(tuple([self.domains[v] for v in each.variables]) for each in self.constraints)

    @cached_property
    def tables(self) -> tuple[Predicate, ...]:
        """For each constraint, its predicate on its distinct variables and their own values."""
        shared: dict[tuple[Predicate, Values, Values], Predicate] = {}
        tables = []
        for constraint, shape in zip(self.constraints, self.shapes, strict=True):
            position = {v: i for i, v in enumerate(constraint.variables)}
            key = constraint.predicate, tuple([position[v] for v in constraint.scope]), shape
            if key not in shared:
                shared[key] = constraint.predicate._restricted(*key[1:])
            tables.append(shared[key])
        return tuple(tables)

    def value(self, assignment: Sequence[int]) -> Fraction:
        """val(I, β): the weight that an assignment satisfies."""
        beta = integers(assignment, "value")
        if len(beta) != self.variables or any(map(int.__ge__, beta, self.domains)):
            raise InputError(f"an assignment needs one value for each of {self.variables} domains")
        return total(
            each.weight * each.predicate(tuple([beta[v] for v in each.scope]))
            for each in self.constraints
        )
