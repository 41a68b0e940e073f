"""Trim and refill: give μ[P] exact marginals while it stays sparse. This step is not in the paper.

Each target g_i(a) is *room* for mass. Trimming keeps as much of each entry as there is room for,
and refilling uses up the room that is left. Both only subtract, so denominators never grow.
Scaling entries down instead would meet the same bound, but can double their digits at every
position of a wide constraint.
"""

from collections.abc import Sequence
from fractions import Fraction

from refimpl.spec.checks import Checks, Place
from refimpl.spec.instance import Instance, Values
from refimpl.spec.numbers import ZERO, positive_part, total
from refimpl.spec.solution import Masses, Row, Solution, marginals, rows_of


def pour(room: list[list[Fraction]], beta: Values, mass: Fraction) -> Fraction:
    """Put as much of `mass` on β as fits, take it from the room, and return how much it was."""
    poured = min(mass, *[row[a] for row, a in zip(room, beta, strict=True)])
    for row, a in zip(room, beta, strict=True):
        row[a] -= poured
    return poured


def trim(masses: Masses, room: list[list[Fraction]]) -> dict[Values, Fraction]:
    """Keep what fits of each entry.

    An entry is cut only where some room (i, a) runs out. All cuts among the tuples with β_i = a
    then sum to f_i(a) − g_i(a), so the mass removed is at most Σ_i Σ_a (f_i(a) − g_i(a))⁺.
    """
    return {beta: pour(room, beta, masses[beta]) for beta in sorted(masses)}


def refill(kept: Masses, room: list[list[Fraction]]) -> dict[Values, Fraction]:
    """Add mass until no room is left. Every position has the same total room, throughout."""
    filled = dict(kept)
    while any(room[0]):
        beta = tuple([next(a for a, left in enumerate(row) if left) for row in room])
        filled[beta] = filled.get(beta, ZERO) + pour(room, beta, room[0][beta[0]])
    return filled


def excess(masses: Masses, targets: Sequence[Row]) -> Fraction:
    """Σ_i Σ_a (f_i(a) − g_i(a))⁺."""
    return total(
        positive_part(mass - entry)
        for marginal, target in zip(marginals(masses, map(len, targets)), targets, strict=True)
        for mass, entry in zip(marginal, target, strict=True)
    )


def trim_and_refill(
    masses: Masses, targets: Sequence[Row], checks: Checks, at: Place = ()
) -> dict[Values, Fraction]:
    """Return masses with exactly the target marginals, having removed at most the excess.

    >>> half = (Fraction(1, 2), Fraction(1, 2))
    >>> trim_and_refill({(0, 1): Fraction(3, 4)}, [half, half], Checks())
    {(0, 1): Fraction(1, 2), (1, 0): Fraction(1, 2)}
    """
    least = min([*masses.values(), *map(min, targets)])
    checks.assume("refill", "no entry is negative", least, ">=", 0, at)
    for target in targets[1:]:
        checks.assume(
            "refill", "targets have equal sums", total(target), "==", total(targets[0]), at
        )

    room = [list(target) for target in targets]
    result = refill(trim(masses, room), room)

    for marginal, target in zip(marginals(result, map(len, targets)), targets, strict=True):
        for mass, entry in zip(marginal, target, strict=True):
            checks.conclude("refill", "marginal = target", mass, "==", entry, at)
    removed = total(positive_part(mass - result.get(beta, ZERO)) for beta, mass in masses.items())
    checks.conclude("refill", "mass removed <= excess", removed, "<=", excess(masses, targets), at)
    growth = sum(len(target) - 1 for target in targets) + 1
    checks.conclude("refill", "new tuples <= k(q-1)+1", len(result) - len(masses), "<=", growth, at)
    return result


def refit(instance: Instance, x: Sequence[Row], mu: Sequence[Masses], checks: Checks) -> Solution:
    """The point with rows x, and with each μ[P] trimmed and refilled to them."""
    parts = enumerate(zip(instance.constraints, mu, strict=True))
    return Solution(
        x,
        [
            trim_and_refill(f, rows_of(x, each.variables), checks, ("constraint", i))
            for i, (each, f) in parts
        ],
    )
