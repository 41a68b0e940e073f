"""`refimpl diff`."""

import json
import shlex
from argparse import ArgumentParser, Namespace
from fractions import Fraction

from refimpl.cli import options
from refimpl.cli.display import Outcome, counted, paragraph, table
from refimpl.testing.cases import OPERATIONS
from refimpl.testing.differential import Failure, command_words, diff


def add_selection(parser: ArgumentParser, cases: int) -> None:
    about = f"some of {', '.join(OPERATIONS)} (all)"
    parser.add_argument(
        "--ops", type=lambda text: text.replace(" ", "").split(","), metavar="A,B", help=about
    )
    about = f"cases for each operation ({cases})"
    parser.add_argument("--cases", type=options.positive, default=cases, metavar="N", help=about)
    options.add_seed(parser)


def add_arguments(parser: ArgumentParser) -> None:
    add, number = parser.add_argument, options.rational
    add("--command", required=True, metavar="CMD", help="the build; it is run without a shell")
    add_selection(parser, 100)
    add("--tolerance", type=number, default=Fraction(0), metavar="T", help="allowed error (0)")
    add("--timeout", type=number, default=5, metavar="SECONDS", help="for one answer (5)")
    add("--vectors", metavar="FILE", help="take the cases from a file of `refimpl vectors`")


def execute(arguments: Namespace) -> Outcome:
    result = diff(
        arguments.command,
        ops=arguments.ops,
        tolerance=arguments.tolerance,
        cases=arguments.cases,
        seed=arguments.seed,
        timeout=float(min(arguments.timeout, 10**7)),
        vectors=arguments.vectors,
    )
    command = shlex.join(command_words(arguments.command))
    replays = [
        f"printf '%s\\n' {shlex.quote(json.dumps(failure.request))} | {command}"
        for failure in result.failures
    ]
    pairs = list(zip(result.failures, replays, strict=True))
    data = {
        "passed": result.passed,
        "cases": result.cases,
        "tested": result.tested,
        "unsupported": list(result.unsupported),
        "failures": [vars(failure) | {"replay": replay} for failure, replay in pairs],
    }
    if result.failures:
        headline = f"FAILED on {counted(len(result.failures), 'operation')}."
    elif result.passed:
        headline = f"Passed {counted(result.cases, 'case')}."
    else:
        headline = "NOT PASSED: every operation was unsupported, so nothing was tested."
    verdicts = dict.fromkeys(arguments.ops or OPERATIONS, "not tested")
    verdicts |= dict.fromkeys(result.tested, "passed") | dict.fromkeys(
        result.unsupported, "unsupported"
    )
    verdicts |= {failure.op: f"FAILED ({failure.kind})" for failure in result.failures}
    rows = [
        (op, counted(result.tested.get(op, 0), "case"), verdict) for op, verdict in verdicts.items()
    ]
    lines = [headline, *table(rows, "<><")]
    for failure, replay in pairs:
        lines += _failure_lines(failure, replay)
    return Outcome(data, lines, result.passed)


def _failure_lines(failure: Failure, replay: str) -> list[str]:
    lines = ["", *paragraph(failure.reason, f"{failure.op}: ")]
    lines += paragraph(json.dumps(failure.expected), "  expected  ")
    if failure.got is not None:
        lines += paragraph(json.dumps(failure.got), "  got       ")[:8]
    lines += [f"  stderr    {line}" for line in failure.stderr.splitlines()[-8:]]
    return [*lines, f"  replay    {replay}"]
