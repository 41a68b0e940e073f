"""Reads the part of an instance near some variables, and checks that the answers agree."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from refimpl.local.oracle import Access, OracleError
from refimpl.spec.instance import Constraint, Instance

_REMEMBERED = 30_000
"""Variables whose answers are kept. A fixed number, so that memory does not grow with n."""


@dataclass(frozen=True)
class Ball:
    """All constraints of the variables within `radius` of the roots, as a small instance.

    Its variable j is the oracle's `labels[j]`, and the `roots` roots come first.
    """

    instance: Instance
    labels: list[int]
    roots: int
    radius: int
    read: int
    """How many variables were asked about. The others only appear in their constraints."""


class Reader:
    """Grows balls through an oracle."""

    def __init__(self, access: Access) -> None:
        self.access = access
        self._constraints_of = lru_cache(_REMEMBERED)(lambda v: Counter(access.constraints_of(v)))

    def ball(self, roots: Iterable[int], radius: int, *, most: int | None = None) -> Ball:
        """With `most`, the radius shrinks so that about that many variables are read at most."""
        number = {v: j for j, v in enumerate(roots)}
        layer = list(number)
        root_count, read = len(layer), 0
        # Equal constraints cannot be told apart, so each is kept once with its multiplicity.
        lists: dict[int, Counter[Constraint]] = {}
        seen: dict[Constraint, list[int]] = {}
        for distance in range(radius + 1):
            if distance and most is not None and read + len(layer) > most:
                radius = distance - 1
                break
            following = []
            for v in layer:
                lists[v] = self._constraints_of(v)
                for constraint, times in lists[v].items():
                    counts = seen.setdefault(constraint, [])
                    counts.append(times)
                    for u in constraint.variables if len(counts) == 1 else ():
                        if u not in number:
                            number[u] = len(number)
                            following.append(u)
            read, layer = read + len(layer), following
            if not layer:
                break

        constraints = []
        for constraint, counts in seen.items():
            askers = [u for u in constraint.variables if u in lists]
            if counts != counts[:1] * len(askers):
                listed = " and ".join(f"{lists[u][constraint]} at variable {u}" for u in askers)
                raise OracleError(
                    f"the oracle contradicts itself: of a constraint on {list(constraint.scope)} "
                    f"it lists {listed}"
                )
            scope = [number[u] for u in constraint.scope]
            constraints += [Constraint(constraint.predicate, scope, constraint.weight)] * counts[0]
        domains = map(self.access.domain, number)
        instance = Instance(self.access.bounds.q, len(number), constraints, domains=domains)
        return Ball(instance, list(number), root_count, radius, read)

    def has_read_everything(self) -> bool:
        """Whether every variable is known to have been asked about."""
        return self._constraints_of.cache_info().currsize >= self.access.variables

    def everything(self) -> Instance:
        """The whole instance, with its own numbering."""
        self.access.require_room(self.access.variables - _REMEMBERED)
        return self.ball(range(self.access.variables), 0).instance
