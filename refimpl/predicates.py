"""The predicates that formats and families have in common."""

from functools import lru_cache

from refimpl.spec.instance import Predicate, Values


@lru_cache(maxsize=64)
def differ(q: int) -> Predicate:
    """Two variables take different values."""
    return Predicate.rejecting(2, [(a, a) for a in range(q)])


@lru_cache(maxsize=64)
def equal(q: int) -> Predicate:
    """Two variables take the same value."""
    return Predicate.accepting(2, [(a, a) for a in range(q)])


@lru_cache(maxsize=4096)
def clause(falsifying: Values) -> Predicate:
    """The clause that only these values falsify: 0 for a positive literal, 1 for a negative one."""
    return Predicate.rejecting(len(falsifying), [falsifying])


@lru_cache(maxsize=4096)
def conjunction(satisfying: Values) -> Predicate:
    """The predicate that only these values satisfy."""
    return Predicate.accepting(len(satisfying), [satisfying])
