"""Timing a function or a command, and printing one line of results."""

import re
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Finished:
    seconds: float
    output: str


def best_seconds(work: Callable[[], object], repeats: int = 3) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def peak_memory_kb() -> int:
    """Linux only. Not getrusage, whose peak includes that of the parent process."""
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def python(*arguments: str | Path, statuses: tuple[int, ...] = (0,)) -> Finished:
    """A new process, from its start to its exit."""
    start = time.perf_counter()
    command = [sys.executable, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode not in statuses:
        raise RuntimeError(done.stderr)
    return Finished(time.perf_counter() - start, done.stdout)


def imbalance(home: Path, *arguments: str | Path, statuses: tuple[int, ...] = (0,)) -> Finished:
    return python("-m", "pipelines", "--home", home, *arguments, statuses=statuses)


def report(work: str, measured: str, target: str = "", is_met: bool | None = None) -> None:
    verdict = {True: "met", False: "missed", None: ""}[is_met]
    print(f"| {work} | {measured} | {target} | {verdict} |", flush=True)


def compare(work: str, seconds: float, other: str, other_seconds: float, most: float) -> None:
    ratio = seconds / other_seconds
    measured = f"{seconds:.1f} s; {other} {other_seconds:.1f} s; {ratio:.2f} times"
    report(work, measured, f"{most} times", ratio <= most)
