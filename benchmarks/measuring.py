"""Times whole processes, and prints Markdown tables."""

import compileall
import os
import subprocess
import sys
import threading
import time
from dataclasses import dataclass
from pathlib import Path

# An installed package has its bytecode, so compiling it is not part of any measurement.
compileall.compile_dir(Path(__file__).parent.parent / "refimpl", quiet=1)

REFIMPL = (sys.executable, "-m", "refimpl")


@dataclass(frozen=True)
class Timing:
    seconds: float
    megabytes: float
    output: str
    finished: bool

    def __str__(self) -> str:
        return f"{self.seconds:.2f}" if self.finished else f"> {self.seconds:.0f}"


def timed(*command: object, limit: float = 600, folder: Path | None = None) -> Timing:
    """Wall time and peak memory. A run under 5 s is repeated, and the best of three is kept."""
    runs = [_once([str(word) for word in command], limit, folder)]
    while len(runs) < 3 and runs[0].seconds < 5:
        runs.append(_once([str(word) for word in command], limit, folder))
    return min(runs, key=lambda run: run.seconds)


def _once(command: list[str], limit: float, folder: Path | None) -> Timing:
    started = time.perf_counter()
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, cwd=folder, text=True
    ) as process:
        (alarm := threading.Timer(limit, process.kill)).start()
        output = process.stdout.read() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)
        alarm.cancel()
    seconds = time.perf_counter() - started
    if status and seconds < limit:
        raise RuntimeError(f"{command} failed with wait status {status}")
    return Timing(seconds, usage.ru_maxrss / 1024, output, status == 0)


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def header(*names: str) -> None:
    print()
    row(*names)
    row(*["---"] * len(names))
