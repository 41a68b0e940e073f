"""Exact confidence limits for rates of success."""

from fractions import Fraction
from functools import cache
from math import comb


@cache
def least_rate(hits: int, trials: int) -> Fraction:
    """Clopper and Pearson's lower limit, wrong once in 80, rounded down to a thousandth."""
    low, high = 0, 1000
    while high - low > 1:
        p = (low + high) // 2
        tail = sum(
            comb(trials, j) * p**j * (1000 - p) ** (trials - j) for j in range(hits, trials + 1)
        )
        low, high = (p, high) if 80 * tail <= 1000**trials else (low, p)
    return Fraction(low, 1000)


def difference_interval(first: int, second: int, trials: int) -> tuple[Fraction, Fraction]:
    """A 95% interval for the difference of two rates, from four limits."""
    low = least_rate(first, trials) - (1 - least_rate(trials - second, trials))
    return low, 1 - least_rate(trials - first, trials) - least_rate(second, trials)
