"""The statements of the paper: their standing, their evidence, and how tight they are."""

from refimpl.lemmas.catalogue import STATEMENTS
from refimpl.lemmas.lookup import counterexamples
from refimpl.lemmas.tightness import stress

__all__ = ["STATEMENTS", "counterexamples", "stress"]
