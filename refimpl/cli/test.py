"""`refimpl test`."""

from argparse import ArgumentParser, Namespace

from refimpl.cli import options
from refimpl.cli.display import Outcome, labelled
from refimpl.cli.oracles import add_oracle, certainty, oracle_of, queries_row, run_settings
from refimpl.local.tester import decide_satisfiability, require_tester


def add_arguments(parser: ArgumentParser) -> None:
    add_oracle(parser)
    about = "a delta with S*(1 - delta) >= 1 - eps/4; Horn-SAT needs none"
    parser.add_argument("--modulus", type=options.rational, metavar="DELTA", help=about)


def execute(arguments: Namespace) -> Outcome:
    oracle, problem = oracle_of(arguments)
    if problem is not None:
        require_tester(problem.instance, arguments.modulus)
    verdict = decide_satisfiability(oracle, modulus=arguments.modulus, **run_settings(arguments))
    guarantee = "none" if verdict.confidence is None else certainty(verdict.confidence)
    if arguments.modulus is not None and verdict.accept:
        guarantee += ", if the modulus you gave is true"
    lines = labelled(
        ("accept" if verdict.accept else "reject", verdict.reason),
        ("guarantee", guarantee),
        queries_row(verdict.queries, oracle, verdict.read_everything),
    )
    return Outcome(vars(verdict), lines, verdict.accept)
