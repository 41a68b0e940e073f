"""`refimpl estimate`."""

from argparse import ArgumentParser, Namespace
from fractions import Fraction

from refimpl.cli import options
from refimpl.cli.display import Outcome, labelled, paragraph, rounded, table
from refimpl.cli.oracles import add_oracle, certainty, oracle_of, queries_row, run_settings
from refimpl.local.estimation import estimate
from refimpl.local.oracle import Access, Bounds
from refimpl.local.planning import plan
from refimpl.spec.errors import InputError
from refimpl.spec.numbers import brief


def add_arguments(parser: ArgumentParser) -> None:
    add_oracle(parser)
    about = "also give this variable's value in the assignment; may be repeated"
    parser.add_argument(
        "--variable", type=options.natural, action="append", default=[], metavar="V", help=about
    )
    group = parser.add_argument_group("the theorem's constants")
    group.add_argument("--plan", action="store_true", help="print them, and make no query")
    for name in "qst":
        group.add_argument(
            f"--{name}", type=options.positive, help="for --plan without an instance"
        )
    group.add_argument("--w", type=options.rational, help="likewise")


def execute(arguments: Namespace) -> Outcome:
    given = {name: getattr(arguments, name) for name in "qstw"}
    if any(bound is not None for bound in given.values()):
        if None in given.values() or not arguments.plan or arguments.file or arguments.family:
            raise InputError("--q, --s, --t and --w go together, with --plan and no instance")
        return _plan(Bounds.checked(**given), arguments.eps)
    oracle, _ = oracle_of(arguments)
    if arguments.plan:
        return _plan(Access(oracle).bounds, arguments.eps)
    if any(v >= oracle.variables for v in arguments.variable):
        raise InputError(f"--variable must be below {oracle.variables}")
    result = estimate(oracle, **run_settings(arguments))
    values = {str(v): result.assignment(v) for v in arguments.variable}
    data = {name: member for name, member in vars(result).items() if name != "assignment"}
    ratio = f", {rounded(result.estimate / result.lp_upper)} of lp_upper" if result.lp_upper else ""
    sampling = f"; {result.samples:,} samples" if result.samples else ""
    engine = (
        f"{result.rounds} primal-dual rounds{sampling}"
        if result.rounds
        else "the exact solver, as tables are wide"
    )
    rows = [
        ("estimate", rounded(result.estimate, 7) + ratio),
        ("lp_upper", rounded(result.lp_upper, 7)),
        (
            "guarantee",
            f"estimate <= opt <= lp <= lp_upper, {certainty(result.confidence)}. "
            "The interval's width is measured, not promised: Theorem 1.1's ratio "
            "needs the constants of --plan.",
        ),
        queries_row(result.queries, oracle, result.read_everything),
        ("engine", engine),
    ]
    if values:
        rows.append(("values", ", ".join(f"x{v} = {a}" for v, a in values.items())))
    return Outcome(data | {"variables": oracle.variables, "values": values}, labelled(*rows))


def _plan(bounds: Bounds, eps: Fraction) -> Outcome:
    constants = plan(q=bounds.q, s=bounds.s, t=bounds.t, w=bounds.w, eps=eps)
    rows = [
        (
            f"q={bounds.q} s={bounds.s} t={bounds.t} w={brief(bounds.w, 10)} eps={brief(eps, 10)}",
            "Theorem 1.1",
            "a run",
        )
    ]
    for name, theorem in constants.theorem.items():
        cells = ("-" if n is None else brief(n, 10) for n in (theorem, constants.practical[name]))
        rows.append((name.replace("_", " "), next(cells), next(cells)))
    note = (
        "A run takes fewer rounds where neighbourhoods grow fast, and sets its samples "
        "from the variance it sees. The theorem's rounds and queries rest on Lemma B.1, "
        "which is cited and not checked."
    )
    return Outcome(vars(constants), [*table(rows, "<>>"), *paragraph(note)])
