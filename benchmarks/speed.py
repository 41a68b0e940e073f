"""`solve`, `run` and `verify` beside float HiGHS and exact QSopt_ex, as whole processes."""

import json
import re
import sys
from argparse import ArgumentParser
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.families import FAMILIES
from benchmarks.measuring import REFIMPL, header, row, timed
from refimpl import export, write_instance


def compare(family: str, size: int, limit: float, lead: float, folder: Path) -> None:
    instance = FAMILIES[family](size, 1)
    source, plain, proof, exact = (folder / name for name in ("i.json", "p.lp", "c.json", "p.sol"))
    write_instance(instance, source)
    export(instance, plain)
    solved = timed(*REFIMPL, "solve", source, "--json", "--certificate", proof, limit=3600)
    chained = timed(*REFIMPL, "run", source, limit=3600)
    verified = timed(*REFIMPL, "verify", source, proof, limit=3600)
    peer = Path(__file__).with_name("float_highs.py")
    floats = [
        timed(sys.executable, peer, plain, method, limit=limit) for method in ("simplex", "ipm")
    ]
    patience = max(limit, lead * solved.seconds)
    esolver = timed("esolver", "-L", "-O", exact, plain, limit=patience)

    lp = Fraction(json.loads(solved.output)["lp"])
    if any(run.finished and abs(float(run.output) / lp - 1) > 1e-6 for run in floats):
        raise RuntimeError("HiGHS found another optimum")
    if esolver.finished and Fraction(re.findall(r"Value = (\S+)", exact.read_text())[0]) != lp:
        raise RuntimeError("QSopt_ex found another optimum")
    row(family, f"{size:,}", solved, chained, verified, *floats, esolver)


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", help="time `solve` on these files instead")
    parser.add_argument("--families", nargs="+", default=list(FAMILIES))
    parser.add_argument("--sizes", nargs="+", type=int, default=[100, 1000, 10_000])
    parser.add_argument("--limit", type=float, default=300, help="seconds for a peer")
    parser.add_argument(
        "--lead", type=float, default=10, help="give esolver at least this many times our time"
    )
    arguments = parser.parse_args()
    if arguments.files:
        header("file", "bound", "solve (s)", "MB")
        for file in arguments.files:
            solved = timed(*REFIMPL, "solve", file, "--json")
            row(
                Path(file).name,
                json.loads(solved.output)["bound"],
                solved,
                f"{solved.megabytes:.0f}",
            )
        return
    print(f"refimpl --help: {timed(*REFIMPL, '--help')} s")
    header(
        "family",
        "variables",
        "solve",
        "run",
        "verify",
        "HiGHS simplex",
        "HiGHS interior",
        "esolver",
    )
    for size in arguments.sizes:
        for family in arguments.families:
            with TemporaryDirectory() as folder:
                compare(family, size, arguments.limit, arguments.lead, Path(folder))


if __name__ == "__main__":
    main()
