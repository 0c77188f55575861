"""The part of the benchmark that sets each main fit against the limits of the machine."""

import os
import sys
import time
from functools import partial
from pathlib import Path

from harness import PRISM, SEIFERT, Bench, hopf
from measure import ROOT, Run, execute, go_benchmark
from versus_release import Case, checked, default_cases, with_base

COUNTING = ROOT / ".cache" / "bin" / "seifert-countflops"


def input_files(arguments: list[object]) -> list[Path]:
    paths = [word for word in arguments if isinstance(word, Path)]
    paths += [path.with_name("particles.mrcs") for path in paths if path.suffix == ".star"]
    return [file for path in paths for file in ([path] if path.is_file() else path.rglob("*")) if file.is_file()]


def read_once(files: list[Path]) -> Run:
    """Copies the files out of the page cache on one core, and keeps nothing."""
    buffer, start = bytearray(1 << 18), time.perf_counter()
    for path in files:
        with path.open("rb", buffering=0) as file:
            while file.readinto(buffer):
                pass
    return Run(time.perf_counter() - start, 0, {})


def limits(b: Bench) -> None:
    """The limit is the time for all cores to read the input once, and to do the fit's products at the peak rate."""
    cores, large = os.cpu_count() or 1, hopf(1_000_000)
    peak = max(go_benchmark("./internal/kernel", "Gram/250x15408", "GFLOP/s", b.repeat).values())
    print(f"| the kernels' peak on one core | {peak:.0f} GFLOP/s | | | |", flush=True)
    classes = [*with_base(b.folder(large), large.space), "--sets", 60, "--coordinates", "none"]
    cases = {
        "`prism`": Case(with_base(b.folder(PRISM), PRISM.space), PRISM.truth),
        "`hopf`, 1,000,000 rows, classes": Case(classes, large.truth),
    }
    counter = b.scratch / "flops"
    for work, case in (cases | default_cases(b)).items():
        out = [] if "none" in case.arguments else ["--out", b.scratch / "limits"]
        fit = ["fit", *case.arguments, "--json", *out]
        counter.write_bytes(bytes(8))
        execute([COUNTING, *fit], {"SEIFERT_FLOPS": str(counter)})
        gigaflops = int.from_bytes(counter.read_bytes(), sys.byteorder) / 1e9
        reading = partial(read_once, input_files(case.arguments))
        runs = b.race({"fit": checked(b, [SEIFERT, *fit], case.truth), "read": reading})
        seconds, read, products = (runs["fit"].seconds, runs["read"].seconds / cores, gigaflops / peak / cores)
        limit = f"read: {read:.2g} s; {gigaflops:.2g} GFLOP: {products:.2g} s"
        print(
            f"| {work}, over the limit | {seconds:.3g} s | {limit} | {seconds / (read + products):.3g}× | |", flush=True
        )
