"""Runs the shipped functions on z3 terms, and proves what they conclude from what they assume.

A `Term` stands in for a Fraction. Where the code branches on one, every feasible path is run.
`min` and `max` are replaced by their if-then-else meaning, so that they do not fork.
"""

import builtins
import operator
import sys
from contextlib import ExitStack
from fractions import Fraction
from functools import reduce
from unittest.mock import patch

import z3

from refimpl.spec.checks import RELATIONS, Checks

TIMEOUTS_MS = (300, 3000, 60_000)


class Refuted(AssertionError):
    """z3 found an input that meets the hypotheses and breaks the claim."""


class Undecided(AssertionError):
    """z3 said "unknown" or timed out. That is never a proof."""


class Vacuous(AssertionError):
    """No input meets the hypotheses, or nothing was claimed."""


def expression(number):
    if isinstance(number, Term):
        return number.expression
    if type(number) not in (int, Fraction):
        raise TypeError(f"{number!r} is not an exact number")
    return z3.RealVal(str(number))


def formula(claim):
    return claim.formula if isinstance(claim, Condition) else z3.BoolVal(claim)


class Condition:
    def __init__(self, formula):
        self.formula = formula

    def __bool__(self):
        return Proof.current.branch(self.formula)

    def __and__(self, other):
        return Condition(z3.And(self.formula, formula(other)))

    __rand__ = __and__

    def __or__(self, other):
        return Condition(z3.Or(self.formula, formula(other)))


def _arithmetic(operation):
    def forward(self, other):
        return Term(operation(expression(self), expression(other)))

    return forward, lambda self, other: forward(other, self)


def _comparison(relation):
    return lambda self, other: Condition(relation(expression(self), expression(other)))


def _divide(top, bottom):
    if not z3.is_rational_value(z3.simplify(bottom)):
        Proof.current.lemma(Condition(bottom != 0))
    return top / bottom


class Term(Fraction):
    """A real-valued z3 term. It has no numerator, so any Fraction method not defined here fails."""

    def __new__(cls, expression):
        term = object.__new__(cls)
        term.expression = expression
        return term

    __add__, __radd__ = _arithmetic(operator.add)
    __sub__, __rsub__ = _arithmetic(operator.sub)
    __mul__, __rmul__ = _arithmetic(operator.mul)
    __truediv__, __rtruediv__ = _arithmetic(_divide)
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)
    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)
    __hash__ = None

    def __neg__(self):
        return Term(-self.expression)

    def __abs__(self):
        return Term(z3.If(self.expression >= 0, self.expression, -self.expression))

    def __bool__(self):
        return bool(self != 0)

    def __ceil__(self):
        return Proof.current.ceiling(self)

    def __repr__(self):
        return str(self.expression)


def choose(condition, then, otherwise):
    return Term(z3.If(formula(condition), expression(then), expression(otherwise)))


def every(claims):
    return Condition(z3.And(*map(formula, claims)))


def some(claims):
    return Condition(z3.Or(*map(formula, claims)))


def _extreme(concrete, wins):
    def pick(*items, **options):
        values = list(items[0]) if len(items) == 1 else items
        if "key" in options or not any(isinstance(value, Term) for value in values):
            return concrete(values, **options)
        terms = map(expression, values)
        return Term(reduce(lambda best, new: z3.If(wins(new, best), new, best), terms))

    return pick


smallest, largest = _extreme(builtins.min, operator.lt), _extreme(builtins.max, operator.gt)


def satisfiable(formulas):
    """A model or None. Two of z3's methods take turns, with growing patience."""
    for timeout in TIMEOUTS_MS:
        for solver in (z3.SimpleSolver(), z3.Tactic("qfnra-nlsat").solver()):
            solver.set(timeout=timeout)
            solver.add(*formulas)
            verdict = solver.check()
            if verdict != z3.unknown:
                return solver.model() if verdict == z3.sat else None
    raise Undecided(str(formulas[-1])[:500])


class Proof(Checks):
    """One path through a theorem. As `Checks`, it assumes hypotheses and proves conclusions."""

    current = None

    def __init__(self, choices, unexplored):
        self.hypotheses, self.facts, self.proved = [], [], 0
        self._choices, self._taken, self._unexplored = choices, 0, unexplored
        self._ceilings = {}

    def real(self, name):
        return Term(z3.Real(name))

    def reals(self, name, count):
        return tuple(self.real(f"{name}{index}") for index in range(count))

    def given(self, *hypotheses):
        self.hypotheses += map(formula, hypotheses)
        self.facts += map(formula, hypotheses)

    def ceiling(self, term):
        """Any real in [term, term + 1). What holds for all of them holds for the ceiling."""
        key = term.expression.sexpr()
        if key not in self._ceilings:
            level = self._ceilings[key] = self.real(f"ceiling{len(self._ceilings)}")
            self.given(term <= level, level < term + 1)
        return self._ceilings[key]

    def branch(self, condition):
        if self._taken == len(self._choices):
            open_sides = [
                side
                for side in (True, False)
                if satisfiable([*self.hypotheses, condition == side]) is not None
            ]
            if not open_sides:
                raise Vacuous("the hypotheses contradict each other")
            self._unexplored += [[*self._choices, side] for side in open_sides[1:]]
            self._choices.append(open_sides[0])
        side = self._choices[self._taken]
        self._taken += 1
        self.given(Condition(condition == side))
        return side

    def lemma(self, claim, *, using=None, forgetting=()):
        """Prove the claim and keep it.

        Two ways to make that easier, both sound: use only some facts, which must be known
        already, and replace some terms by unknowns everywhere.
        """
        known = {fact.get_id() for fact in self.facts}
        facts = self.facts if using is None else [formula(fact) for fact in using]
        if not all(fact.get_id() in known or z3.is_true(fact) for fact in facts):
            raise AssertionError("a proof uses a fact that was neither given nor proved")
        hidden = [
            (term.expression, z3.FreshReal()) for term in forgetting if isinstance(term, Term)
        ]
        problem = [z3.substitute(each, *hidden) for each in [*facts, z3.Not(formula(claim))]]
        if (model := satisfiable(problem)) is not None:
            raise Refuted(f"{str(formula(claim))[:300]} fails at {model}")
        self.facts.append(formula(claim))
        self.proved += 1
        return claim

    def assume(self, statement, name, left, relation, right, at=()):
        self.given(RELATIONS[relation](left, right))

    def conclude(self, statement, name, left, relation, right, at=()):
        self.lemma(RELATIONS[relation](left, right))


class Deferred(Checks):
    """Collects a function's conclusions by name, for a proof that needs steps in between."""

    def __init__(self):
        self.claims = {}

    def assume(self, statement, name, left, relation, right, at=()):
        raise AssertionError("the function has a hypothesis that this proof does not discharge")

    def conclude(self, statement, name, left, relation, right, at=()):
        self.claims.setdefault(name, []).append(RELATIONS[relation](left, right))


def prove(theorem, *arguments):
    """Run `theorem(proof, *arguments)` on every path, and return how many there were."""
    unexplored, paths = [[]], 0
    with ExitStack() as patches:
        for name, module in list(sys.modules.items()):
            if name.startswith("refimpl.spec."):
                patches.enter_context(patch.dict(vars(module), min=smallest, max=largest))
        while unexplored:
            proof = Proof.current = Proof(unexplored.pop(), unexplored)
            theorem(proof, *arguments)
            if not proof.proved or satisfiable(proof.hypotheses) is None:
                raise Vacuous("a path proves nothing, or no input meets its hypotheses")
            paths += 1
    return paths
