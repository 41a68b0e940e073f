"""The exact, self-checking reference implementation of Yoshida's algorithms for CSPs (STOC 2011).

The public API is what `__all__` lists here and in `refimpl.testing`. Every other module and name
is private, and may change in any release.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from refimpl.spec.certificate import Certificate, verify
from refimpl.spec.checks import Check, Checks, HypothesisError, LemmaViolation
from refimpl.spec.discretization import discretize
from refimpl.spec.errors import CertificateError, InputError, LimitError, RefimplError
from refimpl.spec.folding import Folding, fold
from refimpl.spec.instance import Constraint, Instance, Predicate
from refimpl.spec.renormalization import renormalize
from refimpl.spec.repair import repair
from refimpl.spec.smoothing import smooth
from refimpl.spec.solution import Solution, infeasibility, value

__version__ = "0.1.0"

_LATE = {
    "refimpl.chain": ("Run", "run"),
    "refimpl.formats.loading": ("load",),
    "refimpl.solver.basic_lp": ("solve",),
}

def __getattr__(name: str) -> object:
    for module, names in _LATE.items():
        if name in names:
            return getattr(import_module(module), name)
    raise AttributeError(f"module 'refimpl' has no attribute {name!r}")
