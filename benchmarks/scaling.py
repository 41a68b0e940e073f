"""Time and memory outside the LP solver, at ten times the size.

HiGHS solves in a thread of its own and allocates outside Python, so the main thread's processor
time and tracemalloc's peak leave it out.
"""

import gc
import time
import tracemalloc
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.families import clauses
from benchmarks.measuring import header, row
from refimpl import load, read_certificate, run, solve, verify, write_certificate, write_instance


def measure(size: int, folder: Path) -> None:
    source, proof = folder / "i.json", folder / "c.json"
    write_instance(clauses(size, 1), source)
    marks = [time.thread_time()]
    write_certificate(solve(load(source).instance), proof)
    marks.append(time.thread_time())
    run(load(source).instance)
    marks.append(time.thread_time())
    verify(load(source).instance, read_certificate(proof))
    marks.append(time.thread_time())
    tracemalloc.start()
    solve(load(source).instance)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    seconds = (f"{after - before:.2f}" for before, after in pairwise(marks))
    row(f"{size:,}", *seconds, f"{peak / 2**20:.1f}", f"{proof.stat().st_size / 2**20:.2f}")


if __name__ == "__main__":
    gc.disable()  # The command line all but turns it off, too.
    header("variables", "solve (s)", "run (s)", "verify (s)", "solve (MB)", "certificate (MB)")
    for variables in (300, 3000, 30_000):
        with TemporaryDirectory() as name:
            measure(variables, Path(name))
