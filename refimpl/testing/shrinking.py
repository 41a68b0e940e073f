"""Makes a failing case as small as it can be while it still fails."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

from refimpl.spec.instance import Constraint, Instance, Predicate
from refimpl.spec.numbers import ONE, ZERO
from refimpl.spec.solution import Row
from refimpl.testing.cases import Case


def shrink(case: Case, still_fails: Callable[[Case], bool]) -> Case:
    """A case none of whose simpler neighbours fails. Each distinct request is tried once."""
    tried = {str(case.request())}
    while True:
        for simpler in _neighbours(case):
            if not simpler.meets_hypotheses() or (request := str(simpler.request())) in tried:
                continue
            tried.add(request)
            if still_fails(simpler):
                case = simpler
                break
        else:
            return case


def _subsets(count: int) -> Iterator[list[int]]:
    """What is left after dropping half of some items, then a quarter, and so on down to one."""
    chunk = (count + 1) // 2
    while chunk:
        for start in range(0, count, chunk):
            yield [index for index in range(count) if not start <= index < start + chunk]
        chunk //= 2


def _neighbours(case: Case) -> Iterator[Case]:
    instance = case.instance
    for variables in dict.fromkeys(tuple(sorted(c.variables)) for c in instance.constraints):
        yield _on_variables(case, variables)
    yield from (_on_variables(case, kept) for kept in _subsets(instance.variables))
    yield from (_on_constraints(case, kept) for kept in _subsets(len(instance.constraints)))
    if not case.mu:
        yield from (
            _merged(case, *pair) for pair in combinations(range(min(instance.variables, 8)), 2)
        )
        if instance.q > 2 and set(instance.domains) == {instance.q}:
            yield from (_without_value(case, a) for a in range(instance.q))
    for index, constraint in enumerate(instance.constraints):
        for simpler in _simpler_constraints(constraint, keep_scope=bool(case.mu)):
            constraints = list(instance.constraints)
            constraints[index] = simpler
            yield _with_constraints(case, constraints)
    yield from (replace(case, grid=grid) for grid in (1, 2, 10) if grid < case.grid)
    for most in (100, 10**4) if case.mu else ():
        x = tuple(tuple(entry.limit_denominator(most) for entry in row) for row in case.x)
        mu = tuple(
            {beta: mass.limit_denominator(most) for beta, mass in f.items()} for f in case.mu
        )
        if (
            max(
                entry.denominator
                for row in (*case.x, *(f.values() for f in case.mu))
                for entry in row
            )
            > most
        ):
            yield replace(case, x=x, mu=mu)
    for v, row in enumerate(case.x[:4]):
        yield from (
            replace(case, x=(*case.x[:v], new, *case.x[v + 1 :])) for new in _simpler_rows(row)
        )


def _with_constraints(case: Case, constraints: Sequence[Constraint]) -> Case:
    old = case.instance
    return replace(case, instance=Instance(old.q, old.variables, constraints, domains=old.domains))


def _on_constraints(case: Case, kept: Sequence[int]) -> Case:
    smaller = _with_constraints(case, [case.instance.constraints[index] for index in kept])
    return replace(smaller, mu=tuple(case.mu[index] for index in kept) if case.mu else ())


def _renamed(case: Case, kept: Sequence[int], names: dict[int, int]) -> Case:
    old = case.instance
    constraints = [
        Constraint(c.predicate, [names[v] for v in c.scope], c.weight) for c in old.constraints
    ]
    instance = Instance(old.q, len(kept), constraints, domains=[old.domains[v] for v in kept])
    return replace(case, instance=instance, x=tuple(case.x[v] for v in kept) if case.x else ())


def _on_variables(case: Case, kept: Sequence[int]) -> Case:
    names = {v: name for name, v in enumerate(kept)}
    inside = [i for i, c in enumerate(case.instance.constraints) if names.keys() >= set(c.scope)]
    return _renamed(_on_constraints(case, inside), kept, names)


def _merged(case: Case, u: int, gone: int) -> Case:
    kept = [v for v in range(case.instance.variables) if v != gone]
    names = {v: name for name, v in enumerate(kept)}
    return _renamed(case, kept, names | {gone: names[u]})


def _without_value(case: Case, gone: int) -> Case:
    def narrowed(predicate: Predicate) -> Predicate:
        listed = predicate.exceptions.items()
        kept = {tuple(a - (a > gone) for a in beta): p for beta, p in listed if gone not in beta}
        return Predicate(predicate.arity, predicate.default, kept)

    old = case.instance
    constraints = [Constraint(narrowed(c.predicate), c.scope, c.weight) for c in old.constraints]
    x = tuple(row[:gone] + row[gone + 1 :] for row in case.x)
    return replace(case, instance=Instance(old.q - 1, old.variables, constraints), x=x)


def _simpler_constraints(constraint: Constraint, *, keep_scope: bool) -> Iterator[Constraint]:
    predicate, scope, weight = constraint.predicate, constraint.scope, constraint.weight
    yield from (Constraint(predicate, scope, w) for w in _simpler_numbers(weight) if w)
    listed = list(predicate.exceptions.items())
    for i in range(len(scope) if len(scope) > 1 and not keep_scope else 0):
        projected = {beta[:i] + beta[i + 1 :]: payoff for beta, payoff in listed}
        yield Constraint(
            Predicate(len(scope) - 1, predicate.default, projected),
            scope[:i] + scope[i + 1 :],
            weight,
        )
    for kept in _subsets(len(listed)):
        yield Constraint(
            Predicate(len(scope), predicate.default, dict(listed[i] for i in kept)), scope, weight
        )


def _simpler_numbers(number: Fraction) -> list[Fraction]:
    def length(n: Fraction) -> int:
        return n.numerator + n.denominator

    guesses = [ZERO, ONE, ONE / 2, 2 * ONE, *(number.limit_denominator(10**k) for k in (1, 3, 9))]
    return [guess for guess in dict.fromkeys(guesses) if length(guess) < length(number)]


def _simpler_rows(row: Row) -> Iterator[Row]:
    for a, entry in enumerate(row):
        yield from ((*row[:a], new, *row[a + 1 :]) for new in _simpler_numbers(entry))
