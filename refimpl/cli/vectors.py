"""`refimpl vectors`."""

from argparse import ArgumentParser, Namespace

from refimpl.cli import options
from refimpl.cli.diff import add_selection
from refimpl.cli.display import Outcome, counted
from refimpl.testing.vectors import write_vectors


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--output", default="-", metavar="OUT", help="where to write (standard output)"
    )
    add_selection(parser, 39)


def execute(arguments: Namespace) -> Outcome:
    aside = options.check_outputs([arguments.output], [])
    count = write_vectors(
        arguments.output, ops=arguments.ops, cases=arguments.cases, seed=arguments.seed
    )
    where = "standard output" if aside else arguments.output
    return Outcome(
        {"vectors": count}, [f"Wrote {counted(count, 'vector')} to {where}."], aside=aside
    )
