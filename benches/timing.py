"""Timing whole processes."""

import subprocess
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import median
from typing import NamedTuple

Command = Sequence[str | Path]


def seconds(commands: Mapping[str, Command], runs: int) -> dict[str, float]:
    """The median wall time of each command after a warm-up.

    The commands take turns, so that a slow spell of the machine falls on all alike.
    """
    times: dict[str, list[float]] = {name: [] for name in commands}
    for _ in range(runs + 1):
        for name, command in commands.items():
            start = time.perf_counter()
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
            times[name].append(time.perf_counter() - start)
    return {name: median(each[1:]) for name, each in times.items()}


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def cost(command: Command) -> Cost:
    """The wall time and the most resident memory of one run, by GNU time.

    A child of this script would start with the script's own size, so a small parent measures.
    """
    timed: Command = ["time", "--format", "%e %M", *command]
    done = subprocess.run(timed, check=True, capture_output=True, text=True)
    elapsed, kibibytes = done.stderr.split()[-2:]
    return Cost(float(elapsed), int(kibibytes) * 1024 / 1e6)


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Print a Markdown table."""
    print()
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(row) + " |", flush=True)
