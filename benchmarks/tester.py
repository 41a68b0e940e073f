"""How fast `refimpl diff` catches each faulty build, with its default settings.

With a build's name as its argument, this is that build, as a program.
"""

import json
import shlex
import sys
import time

from benchmarks.faulty_builds import FAULTY
from benchmarks.measuring import header, row
from refimpl.testing import diff, reference_answer


def serve(name: str) -> None:
    op, build = FAULTY[name]
    for line in sys.stdin:
        request = json.loads(line)
        answer = (build if request["op"] == op else reference_answer)(request)
        print(json.dumps(answer, default=str), flush=True)


def measure() -> None:
    header("faulty build", "operation", "caught at case", "variables", "s")
    for name, (op, _) in FAULTY.items():
        started = time.perf_counter()
        report = diff(shlex.join([sys.executable, "-m", "benchmarks.tester", name]))
        (failure,) = report.failures
        request = failure.request
        size = request["instance"]["variables"] if "instance" in request else len(request["x"])
        row(name, op, report.tested[op], size, f"{time.perf_counter() - started:.1f}")
    passed = sum(diff(reference_answer, seed=seed).passed for seed in range(20))
    print(f"\nThe reference passes on {passed} of 20 seeds.")


if __name__ == "__main__":
    serve(sys.argv[1]) if sys.argv[1:] else measure()
