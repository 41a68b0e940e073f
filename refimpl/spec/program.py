"""General linear programs, and the proof of their optimum by weak duality."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from refimpl.spec.errors import CertificateError
from refimpl.spec.numbers import ZERO, total


@dataclass(frozen=True)
class LinearRow:
    """Σ_j coefficients[j]·z_j <= limit, or = limit if `equality`."""

    coefficients: Mapping[int, Fraction]
    limit: Fraction
    equality: bool = False

    def load(self, point: tuple[Fraction, ...]) -> Fraction:
        """The left side at a point."""
        return total(entry * point[j] for j, entry in self.coefficients.items())


@dataclass(frozen=True)
class LinearProgram:
    """Maximise objective·z over z >= 0, subject to the rows."""

    objective: tuple[Fraction, ...]
    rows: tuple[LinearRow, ...]

    def value(self, point: tuple[Fraction, ...]) -> Fraction:
        """The objective at a point."""
        return total(gain * z for gain, z in zip(self.objective, point, strict=True))


@dataclass(frozen=True)
class Optimum:
    """An optimal value, a point that attains it, and a multiplier for each row."""

    value: Fraction
    point: tuple[Fraction, ...]
    multipliers: tuple[Fraction, ...]


def primal_value(program: LinearProgram, point: tuple[Fraction, ...]) -> Fraction:
    """The value of a feasible point: a lower bound on the optimum."""
    if len(point) != len(program.objective) or any(z < 0 for z in point):
        raise CertificateError("the point needs one non-negative entry for each column")
    for i, row in enumerate(program.rows):
        load = row.load(point)
        if load > row.limit or (row.equality and load != row.limit):
            raise CertificateError(f"the point breaks row {i}")
    return program.value(point)


def dual_value(program: LinearProgram, multipliers: tuple[Fraction, ...]) -> Fraction:
    """The value of feasible multipliers: an upper bound on the optimum."""
    if len(multipliers) != len(program.rows):
        raise CertificateError("there must be one multiplier for each row")
    cover = [ZERO] * len(program.objective)
    for i, (row, multiplier) in enumerate(zip(program.rows, multipliers, strict=True)):
        if multiplier < 0 and not row.equality:
            raise CertificateError(f"the multiplier of inequality {i} is negative")
        for j, entry in row.coefficients.items():
            cover[j] += multiplier * entry
    for j, gain in enumerate(program.objective):
        if cover[j] < gain:
            raise CertificateError(f"the multipliers do not cover column {j}")
    return total(row.limit * u for row, u in zip(program.rows, multipliers, strict=True))


def verify_optimum(program: LinearProgram, optimum: Optimum) -> Fraction:
    """Return the optimal value if the two bounds meet at it, and raise CertificateError if not."""
    lower = primal_value(program, optimum.point)
    if not lower == optimum.value == dual_value(program, optimum.multipliers):
        raise CertificateError("the point and the multipliers do not both have the claimed value")
    return optimum.value
