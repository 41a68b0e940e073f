import subprocess
from fractions import Fraction

import highspy
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.families import FAMILIES
from refimpl import (
    Constraint,
    Instance,
    Predicate,
    Problem,
    Solution,
    export,
    infeasibility,
    value,
    write_solution,
)
from refimpl.audit import audit, from_floats, plot_sweep, read_solver_output, safe_tolerance, sweep
from tests.formats.test_exports import CASES
from tests.helpers import INEXACT, MIXED, edge_points, message, needs
from tests.spec.test_firing import EDGE


def test_an_inexact_point_is_measured_exactly():
    result = audit(
        EDGE,
        Solution([["0.5", "0.5"]] * 2, [{(0, 1): "0.503", (1, 0): "0.501"}]),
        tolerance="0.002",
    )
    assert (result.infeasibility, result.claimed, result.lp, result.error) == tuple(
        map(Fraction, ("0.003", "1.004", 1, "0.004"))
    )
    assert (
        result.worst[0].place == ("constraint", 0, "variable", 0, "value", 0)
        and not result.within_tolerance
    )
    assert (result.repaired, result.trim.seen) == (1, Fraction("0.004"))
    assert (result.trim.allowed, result.fourier.allowed) == (Fraction("0.018"), Fraction("0.045"))


@given(edge_points(lambda instance: Fraction(1, 2)), st.sampled_from([0, Fraction(1, 1000), 2]))
def test_any_point_is_repaired_within_the_bound_even_with_negative_entries(case, shift):
    instance, point, _ = case
    point = Solution(
        [[x - shift for x in row] for row in point.x],
        [{b: m - shift for b, m in f.items()} for f in point.mu],
    )
    result = audit(instance, point)
    assert (
        result.infeasibility == infeasibility(instance, point)
        and infeasibility(instance, result.solution) == 0
    )
    assert result.repaired == value(instance, result.solution) <= result.lp
    for loss in (result.trim, result.fourier):
        assert loss.seen is None or loss.seen <= loss.allowed
    assert (result.trim.allowed is None) == (result.clipped_infeasibility >= 1)


def test_a_negative_entry_counts_although_every_row_is_met():
    tiny = Fraction(1, 10**9)
    result = audit(Instance(2, 1, []), Solution([[-tiny, 1 + tiny]], []))
    assert (result.infeasibility, result.negative_entries, result.solution.x) == (
        tiny,
        1,
        ((0, 1),),
    )


def test_the_safe_tolerance_is_attained():
    instance = Instance(2, 1, [Constraint(Predicate(1, 1, {}), [0], 5)])
    eps = safe_tolerance(instance, "0.3")
    worst = Solution([[(1 + eps) / 2] * 2], [{(a,): (1 + eps) / 2 + eps for a in (0, 1)}])
    assert audit(instance, worst, tolerance=eps).error == Fraction("0.3")
    assert safe_tolerance(instance, "0.3", negative_entries=True) == eps / 3


def test_variables_near_a_grid_line():
    point = Solution([["0.25", "0.75"], ["0.3000001", "0.6999999"], [0, 1]], [])
    fragile = [audit(Instance(2, 3, []), point, tolerance=t).fragile for t in (0, 1e-8, 1e-6)]
    assert fragile == [(), (2,), (1, 2)]
    assert audit(Instance(2, 3, []), point, tolerance=1e-6).fragile_inside == (1,)


def test_common_slips_get_a_hint():
    assert "pass its .instance" in message(audit, Problem(EDGE), INEXACT)
    assert "from_floats" in message(audit, EDGE, ([], []))


def test_floats_and_arrays_are_taken_at_their_bits():
    x, table = np.array([[0.1, 0.9]] * 2), np.array([[0, 0.1], [0.9, 0]])
    point = from_floats(EDGE, x, [table])
    assert point.x[0][0] == Fraction(0.1) != Fraction(1, 10)
    assert (
        point
        == from_floats(EDGE, x.tolist(), table.reshape(1, 4))
        == from_floats(EDGE, x, [{(0, 1): 0.1, (1, 0): 0.9}])
    )
    assert from_floats(EDGE, x.astype(np.float32), [table]).x[0][0] == Fraction(
        float(np.float32(0.1))
    )
    assert "x[0][0] is nan" in message(from_floats, EDGE, x * np.nan, [table])
    assert "shape (3,)" in message(from_floats, EDGE, x, [np.zeros(3)])
    assert "1 rows for 2" in message(from_floats, EDGE, x[:1], [table])
    assert "must be a list" in message(from_floats, EDGE, x.ravel(), [table])


def assert_nearly_optimal(instance, path, digits):
    given = read_solver_output(instance, path)
    result = audit(instance, given.solution)
    assert max(result.infeasibility, abs(result.error) / (result.lp or 1)) < Fraction(1, 10**digits)
    assert given.stated is None or abs(given.stated - result.lp) < Fraction(1, 1000)


def highs_file(instance, folder, style=0):
    export(instance, folder / "p.lp")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(folder / "p.lp"))
    highs.run()
    highs.writeSolution(str(folder / "p.sol"), style)
    return folder / "p.sol"


@pytest.mark.parametrize("name", ["ternary", "fractions", "wide"])
@pytest.mark.parametrize(("style", "digits"), [(0, 9), (1, 4), (2, 9), (3, 4), (4, 9)])
def test_what_highs_writes(tmp_path, name, style, digits):
    assert_nearly_optimal(CASES[name], highs_file(CASES[name], tmp_path, style), digits)


@needs("glpsol")
@pytest.mark.parametrize("name", ["ternary", "fractions"])
@pytest.mark.parametrize(
    "flags", [["-w"], ["-o"], ["--interior", "-w"], ["--interior", "-o"]], ids=str
)
def test_what_glpk_writes(tmp_path, name, flags):
    export(CASES[name], tmp_path / "p.lp")
    subprocess.run(
        ["glpsol", "--lp", "p.lp", *flags, "p.sol"], cwd=tmp_path, capture_output=True, check=True
    )
    assert_nearly_optimal(CASES[name], tmp_path / "p.sol", 4)


def test_a_wrong_or_damaged_solution_file_is_refused(tmp_path):
    path = highs_file(MIXED, tmp_path)
    text = path.read_text()
    assert "is not in this instance's export" in message(read_solver_output, EDGE, path)
    for damaged, cause in [
        (text[: text.index("m1_1")], "are promised"),
        (text.replace("x0_1 0", "x0_1 nan"), "finite"),
        ("hello", "nor a solution file"),
    ]:
        path.write_text(damaged)
        assert cause in message(read_solver_output, MIXED, path)
    write_solution(INEXACT, path)
    assert read_solver_output(MIXED, path).solution == INEXACT
    assert "p.sol, line 1: x has 3 rows" in message(read_solver_output, EDGE, path)


def test_the_sweep_covers_three_methods_and_draws_the_same_bytes(tmp_path):
    instance = FAMILIES["binary"](8, 0)
    points = sweep(instance)
    assert len({(p.method, p.tolerance) for p in points}) == 24
    assert all(p.audit.error <= p.audit.trim.allowed for p in points)
    errors = [abs(p.audit.error) for p in points if p.method == "first-order"]
    assert errors[0] > errors[-1]
    for name in "ab":
        plot_sweep(instance, points, tmp_path / f"{name}.svg")
    assert (tmp_path / "a.svg").read_bytes() == (tmp_path / "b.svg").read_bytes()
