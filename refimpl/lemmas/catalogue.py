"""Every numbered statement of the paper. The command and the docs both come from this list.

Notation: W is the total weight, W₁ = Σ |V(P)|·w_P, and S* and α* are the gap curve and the gap
over instances of any degree.
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias

Standing: TypeAlias = Literal["holds", "conditional", "false", "cited"]
Kind: TypeAlias = Literal[
    "proved for all parameters",
    "proved for the listed parameters",
    "checked at run time",
    "tested exactly",
    "tested statistically",
    "cited",
]


@dataclass(frozen=True)
class Evidence:
    """`where` is a function, as "path/to/file.py::name", or a publication."""

    kind: Kind
    covers: str
    where: str


@dataclass(frozen=True)
class Statement:
    """A statement, its standing as printed, and what is at fault if it does not simply hold."""

    id: str
    title: str
    says: str
    as_printed: Standing
    fault: str
    mended: str
    function: str
    evidence: tuple[Evidence, ...]


def _all(covers: str, proof: str) -> Evidence:
    return Evidence(
        "proved for all parameters", covers, f"proofs_checks/test_constants.py::test_{proof}"
    )


def _listed(covers: str, file: str, proof: str) -> Evidence:
    return Evidence(
        "proved for the listed parameters", covers, f"proofs_checks/test_{file}.py::test_{proof}"
    )


def _checked(covers: str, file: str, function: str) -> Evidence:
    return Evidence("checked at run time", covers, f"refimpl/{file}.py::{function}")


def _sampled(covers: str, file: str, test: str) -> Evidence:
    return Evidence(
        "tested statistically", covers, f"tests/statistical/test_{file}.py::test_{test}"
    )


def _exact(covers: str, file: str, test: str) -> Evidence:
    return Evidence("tested exactly", covers, f"tests/{file}.py::test_{test}")


SHAPES = "q = 2 with k ≤ 4, q = 3 with k ≤ 3, and q = 4 with k ≤ 2"
ROWS = "q ≤ 5"
_KMW = Evidence("cited", "the number of rounds", "Kuhn, Moscibroda and Wattenhofer, SODA 2006")

STATEMENTS = (
    Statement(
        "1.1",
        "Constant-time approximation",
        "In constant time, with probability 2/3, one finds X with S(c−ε)W − εn ≤ X ≤ opt, and "
        "an assignment that good.",
        "conditional",
        "The printed algorithm, which fails. The result survives for S*, the gap curve over "
        "instances of any degree; for the degree-t curve S, the assignment is open.",
        "Run 3.1 at ε²/4. Fold with G = ⌈4s(q−1)/ε⌉ and B = max(1, ⌈6s(s−1)tw/ε⌉) random colours, "
        "into K = B(G+1)^q variables. Sample ⌈8(tw/ε)²(4 + K·lg q)⌉ weighted shares. With "
        "probability 3/4, S*(ollp − ε)W − εn ≤ X ≤ opt.",
        "refimpl.local.estimate",
        (
            _all("the constants fit together", "theorem_1_1_losses"),
            _all("the sample is large enough", "theorem_1_1_samples"),
            _checked("unfolding keeps the value", "spec/rounding", "unfold_assignment"),
            _sampled("a practical run's interval", "estimation", "interval_misses_rarely"),
        ),
    ),
    Statement(
        "1.2",
        "The lower bound",
        "Beating S(c) + ε on instances with olopt = c takes Ω(√n) queries.",
        "false",
        "The statement, for a fixed degree and with that promise. It survives for large degree.",
        "Take I with ollp ≥ c and olopt ≤ S*(c) + ε/3, T from 5.1 at ε/3, t ≥ T·t_I and "
        "δ = εT/(4s). Suppose that on every instance, with probability 2/3, X ≤ opt and, if "
        "olopt ≥ c, X ≥ (S*(c)+ε)W − δn. For N ≥ 3 with N·μ integral, that takes τ queries with "
        "τ² ≥ 2·μ_min·N/(5s).",
        "refimpl.hardness.distinguish",
        (
            _sampled(
                "the threshold grows as √N", "lower_bound", "threshold_grows_as_the_square_root"
            ),
        ),
    ),
    Statement(
        "1.3",
        "The gap is the best ratio",
        "Ratio α − ε is reached in constant time, and α + ε takes Ω(√n) queries.",
        "false",
        "The lower half, for a fixed degree. Both halves survive for α*.",
        "α*·opt − (1 + tw/4)εn ≤ X ≤ opt in constant time. Ratio α* + ε takes Ω(√n) queries, at "
        "a degree that depends on ε.",
        "refimpl.hardness.search_gap",
        (_checked("each witness's opt and lp", "hardness/gap_search", "search_gap"),),
    ),
    Statement(
        "1.4",
        "Testability",
        "If S(1) < 1, testing takes Ω(√n) queries. If S is continuous with S(1) = 1, constant "
        "time is enough.",
        "false",
        "The lower half, for a fixed degree. Both halves survive for S*.",
        "If S*(1−δ) ≥ 1 − ε/4, run 1.1 at min(δ, ε/4) and accept iff W − X ≤ (3/4)εtwn. Horn-SAT "
        "has δ = s^(−⌈8/ε⌉). If S*(1) < 1, testing takes Ω(√n) queries at some degree.",
        "refimpl.local.decide_satisfiability",
        (
            _sampled(
                "a practical run, on both sides", "estimation", "tester_is_right_on_both_sides"
            ),
        ),
    ),
    Statement(
        "2-SAT",
        "The remark after Theorem 1.4",
        "S(1) = 1/2 for Max 2-SAT.",
        "false",
        "A constant. The conclusion S(1) < 1 survives.",
        "S*(1) = 3/4, with or without unit clauses.",
        "refimpl.hardness.search_gap",
        (
            _all("rounding keeps 3/4", "two_sat_rounding"),
            _checked("the witness", "hardness/gaps", "gap"),
        ),
    ),
    Statement(
        "2.4",
        "Estimating a sum",
        "O((w/ε)² log(1/δ)) samples give Σf within εn, from below.",
        "holds",
        "",
        "With M = ⌈(7/5)(w/ε)²·lg(2/δ)⌉ samples, n·(mean − ε/2) lies in [Σf − εn, Σf] with "
        "probability 1 − δ.",
        "refimpl.local.confidence.estimate_sum",
        (
            _all("M is enough, given Hoeffding's inequality", "lemma_2_4_samples"),
            _sampled("the failure rate", "sampling", "lemma_2_4_misses_rarely"),
        ),
    ),
    Statement(
        "2.5",
        "Robustness of BasicLP",
        "An ε-infeasible point of value cW shows that ollp ≥ c − ε·poly(qs).",
        "holds",
        "",
        "For ε < 1, trim and refill loses at most (q+1)εW₁. For 2(2s−1)qε ≤ 1, the paper's route "
        "loses at most ((4s−1)q+1)εW.",
        "refimpl.repair",
        (
            _listed(f"trim and refill, for {SHAPES}", "repair", "trim_route"),
            _listed(f"the paper's route, for {SHAPES}", "repair", "fourier_route"),
            _all("the paper's route's constant", "lemma_2_5_constant"),
            _checked("feasibility and loss", "spec/repair", "repair"),
        ),
    ),
    Statement(
        "3.1",
        "The LP oracle",
        "An oracle for a nearly feasible, nearly optimal point takes constant time a query.",
        "conditional",
        "The proof's clean-up fails. The result survives with another, Rule B, given B.1.",
        "Rule B: normalize 1 − y, then trim and refill. "
        "With C = w·max(s,t)+1, η ≤ ε/(2(q+1)tw) and "
        "ε′ = ε/(2C(1+q+tq^s)), the point is exactly feasible and lp − εn ≤ val ≤ lp.",
        "refimpl.local.LpOracle",
        (
            _listed(f"Rule B, for {SHAPES}", "cleanup", "rule_b"),
            _all("the constants fit together", "theorem_3_1"),
            _checked("Rule B's loss", "spec/cleanup", "rule_b"),
            _exact(
                "the bound at a run's certified ε′",
                "local/test_programs",
                "theorem_3_1_at_the_certified_accuracy",
            ),
            _exact(
                "local answers equal the global run", "local/test_lp_oracle", "local_equals_global"
            ),
        ),
    ),
    Statement(
        "3.2",
        "Robustness of LP(1)",
        "An ε-infeasible point of LP(1) of value cW shows that ollp ≥ c − ε·poly(qs).",
        "holds",
        "A step of the proof: 1 − x can be negative. The result survives.",
        "Clip 1 − y at 0. For slack η and η + ε < 1, the loss is at most (q+1)(η+ε)W₁.",
        "refimpl.spec.cleanup.restore_relaxed",
        (
            _listed(SHAPES, "cleanup", "lemma_3_2"),
            _checked("feasibility and loss", "spec/cleanup", "restore_relaxed"),
        ),
    ),
    Statement(
        "3.3",
        "LP(1) and LP(2) agree",
        "LP(2) has optimum opt LP(1) + CN, with N its number of variables.",
        "false",
        "The statement, slightly. Theorem 3.1 does not need it under Rule B.",
        "Add y, μ ≤ 1 to LP(1), let N count pairs, and take C > w·max(s,t). Then an optimum of "
        "LP(2) has no deficits, and opt LP(2) = opt LP(1) + CN.",
        "refimpl.local.programs.penalized_optimum",
        (_checked("against certified optima", "local/programs", "penalized_optimum"),),
    ),
    Statement(
        "3.4",
        "An oracle for LP(2)",
        "A (1−ε)-approximation of LP(2) takes exp(poly(qstw/ε)) queries an answer.",
        "cited",
        "",
        "With ρ = 1 + w/C and R = max(q, q^(s−1)+1): Δ_p ≤ R, Δ_d ≤ max(t+2, s+1), Γ_p ≤ ρR² and "
        "Γ_d ≤ max(2+ρt, ρ(s+1)). The rest is B.1.",
        "refimpl.local.LocalPacking",
        (_checked("the bounds on Γ and Δ", "local/programs", "checked_lp7"), _KMW),
    ),
    Statement(
        "LP(7)",
        "The scaled packing program",
        "LP(7) is LP(2), scaled into the form LP(6).",
        "false",
        "A misprint.",
        "In rows 3 and 6 the denominator is w_P·P(β) + C.",
        "refimpl.local.programs.Programs",
        (
            _listed(
                "LP(2), LP(6) and LP(7) are one program, for q, k ≤ 3",
                "identities",
                "programs_are_one",
            ),
        ),
    ),
    Statement(
        "4.1",
        "Discretization",
        "Rounding x up to multiples of ε leaves a (q+1)ε-infeasible point.",
        "conditional",
        "The definition misses x ≤ ε and x > 1. The result survives.",
        "With x^G = ⌈Gx⌉/G, sums err by at most ε + q/G, or (q−1)/G if x is feasible, and "
        "marginals by at most ε + 1/G.",
        "refimpl.discretize",
        (
            _listed(f"every grid, for {ROWS}", "rounding", "lemma_4_1"),
            _checked("both errors", "spec/discretization", "discretize"),
        ),
    ),
    Statement(
        "4.2",
        "Folding",
        "Merging variables with the same rounded x lowers lp by at most ε·poly(qstw)·n.",
        "false",
        "The statement. It survives with colours.",
        "Merge by bucket and colour. Then lp(I/φ) ≥ val − λW₁ − W_col, with λ = (q+1)ε + q/G, or "
        "(q−1)/G if x is feasible. W_col is 0 for greedy colours, and has mean at most "
        "(s−1)W₁/(2B) for B random ones.",
        "refimpl.fold",
        (
            _listed(f"one constraint's loss, for {SHAPES}", "rounding", "folding_loss"),
            _checked("on a feasible point of I/φ", "spec/folding", "fold"),
            _sampled("the mean of W_col", "sampling", "random_colours_rarely_collide"),
        ),
    ),
    Statement(
        "5.1",
        "D^opt keeps opt low",
        "For some T, a draw J has olopt(J) ≤ olopt(I) + ε with probability 1 − o(1).",
        "holds",
        "The printed T needs one martingale over all constraints; the printed "
        "proof gives T a factor n.",
        "T ≥ max(1, 2s(s−1)w(1 + lg q)/ε²) gives it with probability 1 − 2^(−N).",
        "refimpl.hardness.blowup",
        (
            _all("T is enough, given the tail bound", "lemma_5_1_repeats"),
            _sampled("the failure rate", "lower_bound", "lemma_5_1_holds_mostly"),
        ),
    ),
    Statement(
        "5.2",
        "D^lp reaches lp",
        "Every draw J has olopt(J) ≥ ollp(I).",
        "conditional",
        "It needs N·μ to be integral, as the paper notes in passing.",
        "If every N·μ is an integer, the planted assignment has value exactly TN·lp(I).",
        "refimpl.hardness.blowup",
        (_checked("on every draw", "hardness/blowups", "blowup"),),
    ),
    Statement(
        "5.3",
        "The two are hard to tell apart",
        "Guessing the distribution with probability 3/5 takes Ω(√N) queries.",
        "conditional",
        "It needs the index blocks of D.2 mended, and N·μ integral.",
        "After τ queries the transcripts differ by at most sτ(τ−1)/(2·μ_min·N).",
        "refimpl.hardness.distinguish",
        (
            _exact(
                "on tiny instances",
                "hardness/test_processes",
                "lemma_5_3_bounds_the_exact_distance",
            ),
            _sampled(
                "our distinguisher stays below it",
                "lower_bound",
                "threshold_grows_as_the_square_root",
            ),
        ),
    ),
    Statement(
        "A.1",
        "Renormalization",
        "For small ε, normalizing x moves each entry by at most 2ε.",
        "conditional",
        "Only that “small” must mean ε < 1.",
        "For ε < 1 a row moves by at most ε in total, and the point is then 2ε-infeasible.",
        "refimpl.renormalize",
        (
            _listed(ROWS, "repair", "lemma_a_1"),
            _checked("each row", "spec/renormalization", "renormalize_row"),
        ),
    ),
    Statement(
        "A.2",
        "Smoothing",
        "μ can be given marginals (1−δ)x + δ/q by moving it at most 2δ, for δ = kq³ε.",
        "conditional",
        "The proof's construction and its constant. For δ ≤ 1 and one arity, such a μ exists.",
        "With δ = (2s−1)qε ≤ 1 for all constraints, h has those marginals, h ≥ (1−δ)f and "
        "‖f − h‖₁ ≤ 2δ + qε.",
        "refimpl.smooth",
        (
            _listed(
                f"the Fourier step equals its closed form, for {SHAPES}",
                "identities",
                "fourier_step_equals_closed_form",
            ),
            _listed(f"all three conclusions, at any s ≥ k, for {SHAPES}", "repair", "lemma_a_2"),
            _checked("each constraint", "spec/smoothing", "smooth_masses"),
        ),
    ),
    Statement(
        "B.1",
        "Local packing",
        "A packing LP is solved within 1 − ε in O(log Γ_p·log Γ_d/ε⁴) rounds.",
        "cited",
        "",
        "The algorithm here is a model's reconstruction, and each run is certified by its dual.",
        "refimpl.local.packing.pack",
        (_KMW, _checked("each run's ratio", "local/packing", "pack")),
    ),
    Statement(
        "D.1",
        "Concentration under switchings",
        "If a switching moves X by at most c, then Pr[|X − EX| ≥ r] ≤ 2exp(−r²/(TNc²)).",
        "cited",
        "The printed constant follows for k ≤ 3, and is neither proved nor refuted beyond.",
        "Pr[|X − EX| ≥ r] ≤ 2exp(−2r²/((k−1)TNc²)).",
        "refimpl.hardness.blowups.switch",
        (
            Evidence("cited", "the tail bound", "Wormald, Models of random regular graphs, 1999"),
            _sampled("the tails", "lower_bound", "lemma_d_1_tails"),
        ),
    ),
    Statement(
        "D.2",
        "The lazy processes",
        "Under any queries, P^opt and P^lp generate D^opt and D^lp.",
        "conditional",
        "A misprint in the index blocks; P^lp is not given. The result survives.",
        "A variable's i-th constraint owns the indices T(i−1)+1, …, Ti, and P^lp "
        "draws tickets from urns.",
        "refimpl.hardness.lazy_blowup",
        (
            _exact(
                "whole distributions, on tiny instances",
                "hardness/test_processes",
                "process_equals_blowup",
            ),
        ),
    ),
)
