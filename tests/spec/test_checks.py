import pickle
from decimal import Decimal
from fractions import Fraction

import pytest

from refimpl import Check, Checks, HypothesisError, LemmaViolation
from tests.helpers import message


def test_one_row_keeps_the_first_tightest_occurrence_and_the_count():
    checks = Checks()
    for index, size in enumerate([1, 4, 2, 4]):
        checks.conclude("S", "small", size, "<=", 5, ("item", index))
        checks.assume("S", "small", size, ">", 0, ("item", index))
    assert list(checks) == [
        Check("S", "small", 4, "<=", 5, "item 1", 4),
        Check("S", "small", 1, ">", 0, "item 0", 4, True),
    ]
    assert [check.slack for check in checks] == [1, 1] and type(next(iter(checks)).left) is Fraction


def test_a_lower_bound_is_tightest_where_it_is_nearest():
    checks = Checks()
    for size in (9, 3, 7):
        checks.conclude("S", "large", size, ">=", 2)
    assert next(iter(checks)).left == 3


def test_memory_does_not_grow_with_occurrences():
    def size_after(count):
        checks = Checks()
        for index in range(count):
            checks.conclude("S", "n", 0, "<=", 1, ("item", index))
        return len(pickle.dumps(checks))

    assert size_after(300) == size_after(30_000)


@pytest.mark.parametrize(
    ("relation", "holds"), [("<", "100"), ("<=", "110"), ("==", "010"), (">=", "011"), (">", "001")]
)
def test_relations(relation, holds):
    for left, expected in zip((0, 1, 2), holds, strict=True):
        checks = Checks()
        if expected == "1":
            checks.conclude("S", "n", left, relation, 1)
        else:
            message(checks.conclude, "S", "n", left, relation, 1, kind=LemmaViolation)
        assert len(list(checks)) == int(expected)


def test_the_two_errors_differ_and_show_both_sides_and_the_place():
    arguments = "A.1", "eps < 1", Fraction(3, 2), "<", 1
    assert (
        message(Checks().assume, *arguments, kind=HypothesisError)
        == "A.1 needs 'eps < 1', but 3/2 < 1 is false"
    )
    assert message(Checks().conclude, *arguments, ("variable", 7), kind=LemmaViolation) == (
        "A.1 is violated: it promises 'eps < 1', but 3/2 < 1 is false at variable 7"
    )
    assert not issubclass(HypothesisError, LemmaViolation) and not issubclass(
        LemmaViolation, HypothesisError
    )


def test_a_violation_after_a_pass_is_raised_and_can_cross_processes():
    checks = Checks()
    checks.conclude("S", "n", 1, "==", 1)
    with pytest.raises(LemmaViolation) as caught:
        checks.conclude("S", "n", 2, "==", 1)
    assert caught.value.args == (caught.value.check,)
    assert pickle.loads(pickle.dumps(caught.value)).check == Check("S", "n", 2, "==", 1)


def test_what_is_not_an_exact_number_is_refused():
    assert message(Checks().conclude, "S", "n", Decimal(0), "<", 1).startswith("left=")
    assert message(Checks().conclude, "S", "n", 0, "<", Decimal(1)).startswith("right=")


@pytest.mark.parametrize("sides", [(0.5, "<", 1), (0, "<", 0.5)])
def test_a_float_never_decides(sides):
    assert (
        message(Checks().conclude, "S", "n", *sides, kind=TypeError)
        == "a float reached the check 'n' of S"
    )
