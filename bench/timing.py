"""Times whole processes side by side, and prints tables."""

import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

Command = Sequence[str | Path]


@dataclass
class Result:
    seconds: float
    megabytes: float
    output: str

    def __str__(self) -> str:
        return f"{self.seconds:.3f} ({self.megabytes:.0f})"


def once(command: Command) -> Result:
    """GNU time forks the command, so that its peak memory does not start from Python's."""
    with tempfile.NamedTemporaryFile("r") as report:
        wrapper: list[str | Path] = (
            ["/usr/bin/time", "-f", "%M", "-o", report.name] if os.path.exists("/usr/bin/time") else []
        )
        start = time.perf_counter()
        done = subprocess.run(
            [*wrapper, *command], stdout=subprocess.PIPE, stdin=subprocess.DEVNULL, text=True, check=False
        )
        seconds = time.perf_counter() - start
        # That code only says that `check` or `diff` has findings.
        if done.returncode != 1 or command[1] not in ("check", "diff"):
            done.check_returncode()
        kilobytes = report.read().split() or ["nan"]
        return Result(seconds, float(kilobytes[-1]) / 1024, done.stdout)


def side_by_side(commands: Sequence[Command], runs: int) -> list[Result]:
    """The medians. The commands take turns, so that a slow minute slows them all."""
    rounds = [[once(command) for command in commands] for _ in range(runs)]
    return [
        Result(
            statistics.median(it.seconds for it in results),
            statistics.median(it.megabytes for it in results),
            results[0].output,
        )
        for results in zip(*rounds)
    ]


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(
            "|", " | ".join(f"{it:.2f}" if isinstance(it, float) else str(it) for it in row), "|", flush=True
        )
