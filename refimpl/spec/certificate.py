"""The proof of an optimum of BasicLP. Checking it needs no matrix and no solver.

For any numbers λ[P][v][a], with no side condition,

    lp <= Σ_P max_β (w_P·P(β) − Σ_v λ[P][v][β_v]) + Σ_v max_a Σ_{P∋v} λ[P][v][a].

To see it, take any feasible (x, μ). Average the P-th bracket over μ[P] and the v-th sum over x[v].
An average is at most the maximum, and the λ cancel because μ[P] has the marginals x[v], which
leaves val(μ). So a feasible point whose value equals the bound is optimal.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate

from refimpl.spec.errors import CertificateError, InputError
from refimpl.spec.instance import Instance, Predicate, Values
from refimpl.spec.numbers import ZERO, Exact, brief, exact, total
from refimpl.spec.solution import Row, Solution, exact_row, value, violations


@dataclass(frozen=True, init=False)
class Certificate:
    """A claimed optimum `lp`, a point that attains it, and λ as `dual[P][i][a]`."""

    solution: Solution
    lp: Fraction
    dual: tuple[tuple[Row, ...], ...]

    def __init__(
        self, solution: Solution, lp: Exact, dual: Iterable[Iterable[Iterable[Exact]]]
    ) -> None:
        object.__setattr__(self, "solution", solution)
        object.__setattr__(self, "lp", exact(lp, "lp"))
        prices = tuple(tuple([exact_row(row, "dual") for row in rows]) for rows in dual)
        object.__setattr__(self, "dual", prices)


def constraint_bound(table: Predicate, weight: Fraction, prices: Sequence[Row]) -> Fraction:
    """max_β (w·P(β) − Σ_i prices[i][β_i]), without visiting the tuples that are not listed.

    Walk the trie of the listed tuples. Every other tuple leaves the trie at some depth, earns
    the default payoff, and does best by taking the cheapest value at each later position.
    """
    cheapest_after = list(accumulate(map(min, reversed(prices[1:])), initial=ZERO))[::-1]
    scores = []
    unlisted_costs = []
    pending: list[tuple[int, Fraction, list[Values]]] = [(0, ZERO, list(table.exceptions))]
    while pending:
        depth, paid, listed = pending.pop()
        if depth == table.arity:
            scores.append(weight * table(listed[0]) - paid)
            continue
        branches: dict[int, list[Values]] = {}
        for beta in listed:
            branches.setdefault(beta[depth], []).append(beta)
        pending += [(depth + 1, paid + prices[depth][a], below) for a, below in branches.items()]
        exits = [price for a, price in enumerate(prices[depth]) if a not in branches]
        if exits:
            unlisted_costs.append(paid + min(exits) + cheapest_after[depth])
    if unlisted_costs:
        scores.append(weight * table.default - min(unlisted_costs))
    return max(scores)


def variable_bound(prices: Sequence[Row]) -> Fraction:
    """max_a Σ_P λ[P][v][a], given one variable's row from each of its constraints."""
    return max(map(total, zip(*prices, strict=True)), default=ZERO)


def dual_bound(instance: Instance, dual: Sequence[Sequence[Row]]) -> Fraction:
    """The upper bound on lp that the multipliers λ give."""
    if len(dual) != len(instance.constraints):
        count = len(instance.constraints)
        raise InputError(f"dual has {len(dual)} entries for {count} constraints")
    terms = []
    by_variable: dict[int, list[Row]] = {}
    for index, (constraint, prices) in enumerate(zip(instance.constraints, dual, strict=True)):
        if tuple(map(len, prices)) != instance.shapes[index]:
            raise InputError(f"dual[{index}] needs rows of {list(instance.shapes[index])} entries")
        terms.append(constraint_bound(instance.tables[index], constraint.weight, prices))
        for v, row in zip(constraint.variables, prices, strict=True):
            by_variable.setdefault(v, []).append(row)
    return total(terms) + total(map(variable_bound, by_variable.values()))


def verify(instance: Instance, certificate: Certificate) -> Fraction:
    """Return lp(instance) if the certificate proves it, and raise CertificateError if not.

    >>> from refimpl.spec.instance import Constraint
    >>> instance = Instance(2, 1, [Constraint(Predicate.accepting(1, [(1,)]), [0], 5)])
    >>> verify(instance, Certificate(Solution([[0, 1]], [{(1,): 1}]), 5, [[[0, 0]]]))
    Fraction(5, 1)
    """
    try:
        missed = next(violations(instance, certificate.solution), None)
        bound = dual_bound(instance, certificate.dual)
    except InputError as error:
        raise CertificateError(f"the certificate does not fit this instance: {error}") from None
    if missed is not None:
        raise CertificateError(f"the point is not feasible: {missed}")
    sides = {"point's value": value(instance, certificate.solution), "dual bound": bound}
    for name, found in sides.items():
        if found != certificate.lp:
            raise CertificateError(
                f"the {name} is {brief(found)}, which differs from the claimed lp "
                f"{brief(certificate.lp)} by {brief(found - certificate.lp)}"
            )
    return certificate.lp
