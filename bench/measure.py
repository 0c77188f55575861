"""Runs contenders as processes, and times them.

This module and its importer stay clear of NumPy: a child inherits its parent's peak memory.
"""

import json
import os
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
Answer = dict[str, Any]


@dataclass(frozen=True)
class Run:
    """One timed run, or the median of several. Memory is the peak resident size."""

    seconds: float
    megabytes: float
    answer: Answer


def execute(command: Sequence[object], environment: Mapping[str, str] | None = None) -> Run:
    """Times a whole process, which prints its answer as JSON."""
    # A core type set for other programs would keep OpenBLAS from its best kernels.
    inherited = {k: v for k, v in os.environ.items() if k not in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE")}
    arguments = [str(word) for word in command]
    start = time.perf_counter()
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, env={**inherited, **(environment or {})}) as child:
        assert child.stdout is not None
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode not in (0, 3):
        raise SystemExit(f"{' '.join(arguments)} exited with status {child.returncode}")
    unit = 1 if sys.platform == "darwin" else 1024
    return Run(seconds, usage.ru_maxrss * unit / 1e6, json.loads(output))


def self_timed(command: Sequence[object], environment: Mapping[str, str] | None = None) -> Run:
    """Runs a process that reports its own time, which leaves out its start and its imports."""
    run = execute(command, environment)
    return Run(run.answer["seconds"], run.megabytes, run.answer)


def medians(contenders: Mapping[str, Callable[[], Run]], repeat: int, patience: float) -> dict[str, Run]:
    """Runs the contenders in turns, so that they share the machine's moods.

    One that has used `patience` seconds sits out the remaining turns.
    """
    runs: dict[str, list[Run]] = {name: [] for name in contenders}
    spent = dict.fromkeys(contenders, 0.0)
    for _ in range(repeat):
        for name, contender in contenders.items():
            if spent[name] < patience:
                start = time.perf_counter()
                runs[name].append(contender())
                spent[name] += time.perf_counter() - start
    return {
        name: Run(statistics.median(r.seconds for r in own), max(r.megabytes for r in own), own[-1].answer)
        for name, own in runs.items()
    }


def go_benchmark(package: str, pattern: str, unit: str, repeat: int) -> dict[str, float]:
    """Returns the median, in one unit, of each Go benchmark that matches."""
    command = ["go", "test", package, "-run=^$", f"-bench={pattern}", f"-count={repeat}", "-benchtime=0.5s"]
    output = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout
    values: dict[str, list[float]] = {}
    for name, value in re.findall(rf"^Benchmark(\S+?)(?:-\d+)?\s.*?([\d.]+) {re.escape(unit)}", output, re.MULTILINE):
        values.setdefault(name, []).append(float(value))
    if not values:
        raise SystemExit(f"no benchmark in {package} matches {pattern}")
    return {name: statistics.median(own) for name, own in values.items()}
