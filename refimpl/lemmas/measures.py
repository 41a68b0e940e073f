"""For each lemma that can be stressed: the two sides of its bound, on one constraint."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from refimpl.spec.checks import Checks
from refimpl.spec.discretization import discretize, grid_for
from refimpl.spec.folding import fold
from refimpl.spec.instance import Instance
from refimpl.spec.renormalization import renormalize
from refimpl.spec.repair import repair
from refimpl.spec.smoothing import smooth
from refimpl.spec.solution import Solution


@dataclass(frozen=True)
class Measure:
    """A lemma's own function, and the start of the name of the check that is to be stressed."""

    apply: Callable[[Instance, Solution, Fraction, Checks], Solution]
    check: str
    is_loss: bool = False
    rows_sum_to_one: bool = False


MEASURES = {
    "A.1": Measure(lambda i, p, eps, c: renormalize(i, p, eps=eps, checks=c), "|x' - x|_1"),
    "A.2": Measure(
        lambda i, p, eps, c: smooth(i, p, eps=eps, checks=c), "|f - h|_1", rows_sum_to_one=True
    ),
    "2.5": Measure(
        lambda i, p, eps, c: repair(i, p, eps=eps, checks=c), "trim: loss", is_loss=True
    ),
    "2.5 fourier": Measure(
        lambda i, p, eps, c: repair(i, p, eps=eps, route="fourier", checks=c),
        "fourier: loss",
        is_loss=True,
    ),
    "4.1": Measure(
        lambda i, p, eps, c: discretize(i, p, grid=grid_for(eps), eps=eps, checks=c), "sum error"
    ),
    "4.2": Measure(
        lambda i, p, eps, c: fold(i, p, grid=grid_for(eps), eps=eps, checks=c).point,
        "loss",
        is_loss=True,
    ),
}
