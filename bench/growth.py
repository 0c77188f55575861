"""The part of the benchmark that gives `seifert fit` ten times the rows, or ten times the value of an option.

It compares processor time, over all cores, so that a larger fit cannot hide its work by spreading it better.
"""

import resource
import subprocess
import sys
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from pathlib import Path

from harness import SEIFERT, Bench, Data, row
from measure import ROOT, Answer, Run, execute, medians

# Ten times the size may take this many times as long.
TARGET = 15


def bundle(total_space: str) -> Answer:
    return {"conclusive": True, "total_space": total_space}


TORUS, KLEIN_BOTTLE, THREE_SPHERE = bundle("torus"), bundle("Klein bottle"), bundle("3-sphere")
THREE_TORUS = bundle("3-torus")
# Over a cover that is not a triangulation, the total space may have no name.
TRIVIAL: Answer = {"conclusive": True, "orientable": True, "invariant_factors": []}
REFUSAL: Answer = {"conclusive": False}


def euler_number(number: int, orientable: bool = True) -> Answer:
    return {"conclusive": True, "orientable": orientable, "euler_number": number}


PRISM = euler_number(3, orientable=False)


@dataclass(frozen=True)
class Case:
    """A fit at several sizes.

    `data` names a data set of `seifert sample`, a kind of growth_inputs.py, or `particles`. In `flags`, a word that
    starts with @ is a file of that data set, and {n} is the size. The data set has that size too, unless `fixed`
    gives it another.
    """

    data: str
    flags: str
    truth: Answer
    sizes: tuple[int, ...] = (2000, 20_000, 200_000)
    fixed: int | None = None


def over(space: str, flags: str = "") -> str:
    return f"@samples.npy --base @base.npy --base-space {space} {flags}".strip()


def hopf(flags: str, sizes: tuple[int, ...] = (2000, 20_000, 200_000), fixed: int | None = None) -> Case:
    return Case("hopf", over("sphere", flags), THREE_SPHERE, sizes, fixed)


ROWS = [
    hopf(""),
    hopf("--fitter graph"),
    hopf("--fitter cohomology"),
    hopf("--fitter cohomology --metric geodesic"),
    hopf("--metric cosine"),
    hopf("--witness minimax"),
    hopf("--cover balls"),
    hopf("--dim 4 --frames --classifying-map"),
    hopf("--coordinates angle"),
    hopf("--csv --fiber-angle"),
    hopf("--cut 5"),
    hopf("--memory 16MiB"),
    hopf("--density-fraction 0.95"),
    Case("fifty", over("circle", "--density-fraction 0.9"), TORUS),
    Case("fifty", over("circle", "--density-fraction 0.9"), TORUS, (5000, 50_000)),
    Case("prism", over("rp2", "--density-fraction 0.95"), PRISM, (1000, 10_000)),
    Case("fifty", over("circle", "--components 10"), TORUS),
    Case("torus", over("circle", "--angle-method spectral"), TORUS),
    Case("torus", "@units.npy --base @base.npy --base-space circle --scale columns", TORUS),
    Case("torus", "@table.csv --base-columns phase --base-units degrees --base-space circle", TORUS),
    Case("torus", "@samples.npy --base @vectors.npy --base-space euclidean", TRIVIAL),
    Case("s5", over("euclidean", "--sets 150"), euler_number(1), (5000, 50_000)),
    Case("rp2-twisted1", over("rp2"), euler_number(1, orientable=False)),
    Case("heisenberg", over("torus"), euler_number(1)),
    Case("klein-twisted", over("klein"), euler_number(1, orientable=False)),
    Case("folded-klein", over("circle"), KLEIN_BOTTLE),
    Case("flow-torus", "@samples.npy --base-map flow-axis", TORUS),
    Case("gradient-klein", "@samples.npy --base-map gradient-axis", KLEIN_BOTTLE),
    Case("prism", "@samples.npy --base-map inertia-axis", PRISM, (1000, 10_000)),
    Case("circle", "@samples.npy", bundle("circle")),
    Case("folded-klein", "@samples.npy", KLEIN_BOTTLE),
    Case("torus", "@samples.npy --base-map circular --metric geodesic", TORUS),
    Case("three-torus", "@samples.npy --base-map toroidal", THREE_TORUS),
    Case("hopf", "@samples.npy", REFUSAL),
    Case("two_circles", over("circle", "--lift"), TORUS | {"sheets": 2}),
    Case("own_cover", "@samples.npy --member-sets @sets.npy", TRIVIAL),
    Case("own_cover", "--member-sets @sets.npy --local-angles @angles.npy", TRIVIAL),
    Case("shuffled", over("sphere"), REFUSAL),
    Case("disks", over("circle"), REFUSAL),
    Case("distances", over("circle", "--distance-matrix"), TORUS, (600, 6000)),
    Case("distances", "@sparse.npy --base @base.npy --base-space circle --distance-matrix", TORUS, (600, 6000)),
    Case("distances", "@samples.npy --distance-matrix", TORUS, (600, 6000)),
    Case("particles", "@particles.star", euler_number(2), (1000, 10_000)),
    Case("particles", "@unposed.star", euler_number(2), (1000, 10_000)),
]

OPTIONS = [
    hopf("--sets {n}", (60, 600, 6000), 300_000),
    hopf("--sets {n} --dim 4", (60, 600, 6000), 300_000),
    hopf("--sets {n} --cover balls", (60, 600, 6000), 300_000),
    hopf("--sets {n} --fitter graph", (100, 1000), 50_000),
    hopf("--sets {n} --fitter cohomology --witness minimax", (100, 1000), 50_000),
    hopf("--sets 200 --dim {n}", (2, 20, 200), 20_000),
    hopf("--sets 600 --cut {n}", (10, 100), 50_000),
    hopf("--density-fraction 0.95 --density-neighbour {n}", (30, 300, 3000), 50_000),
    Case("three-torus", over("torus", "--sets {n} --angle-method spectral"), THREE_TORUS, (200, 2000), 200_000),
    Case("torus", over("circle", "--landmarks @landmarks-{n}.npy"), TORUS, (20, 200, 2000), 200_000),
    Case("torus", "@samples.npy --base @vectors.npy --base-space euclidean --sets {n}", TRIVIAL, (40, 400), 200_000),
    Case("two_circles", over("circle", "--lift --sets {n}"), TORUS | {"sheets": 2}, (20, 200), 200_000),
    Case("wide", over("circle", "--components {n}"), TORUS, (5, 50, 500), 2000),
    Case("particles", "@particles.star --sets {n}", euler_number(2), (30, 300), 10_000),
]

COLUMNS = [
    Case("wide", over("circle"), TORUS, (20, 200, 2000, 20_000)),
    Case("wide", over("circle", "--density-fraction 0.95"), TORUS, (20, 200, 2000, 20_000)),
    Case("wide", "@samples.npy", TORUS, (20, 200, 2000, 20_000)),
]

SCRIPTED = {"circle", "torus", "wide", "fifty", "two_circles", "own_cover", "distances"}


def folder_of(b: Bench, data: str, size: int) -> Path:
    """Makes a data set, in a process of its own, whose memory the fits do not inherit."""
    folder = b.data / f"growth-{data}-{size}"
    if data == "particles":
        if not (folder / "particles.star").exists():
            script = [sys.executable, str(ROOT / "bench" / "particles.py"), str(folder)]
            subprocess.run([*script, "--images", str(size), "--snr", "0.5"], check=True)
    elif data in SCRIPTED:
        if not (folder / "samples.npy").exists():
            subprocess.run([sys.executable, ROOT / "bench" / "growth_inputs.py", data, str(size), folder], check=True)
    else:
        folder = b.folder(Data(data, size, "", {}))
    return folder


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def command_of(b: Bench, case: Case, size: int) -> list[object]:
    folder = folder_of(b, case.data, case.fixed or size)
    words = [folder / word[1:] if word.startswith("@") else word for word in case.flags.format(n=size).split()]
    return [SEIFERT, "fit", *words, "--json", "--out", b.scratch / "growth"]


def timed(b: Bench, case: Case, command: list[object]) -> Run:
    before = processor_seconds()
    run = execute(command)
    seconds = processor_seconds() - before
    if (answer := {key: run.answer.get(key) for key in case.truth}) != case.truth:
        b.wrong.append(f"{' '.join(map(str, command))}: {answer} {run.answer.get('reasons', '')}")
    return Run(seconds, run.megabytes, run.answer)


def growth(b: Bench) -> None:
    """Prints a row for each case, with the steepest of its tenfold steps. Every fit writes its model and report."""
    for cases, unit in ((ROWS, " rows"), (OPTIONS, " for N"), (COLUMNS, " columns")):
        for case in cases:
            fits = {str(size): partial(timed, b, case, command_of(b, case, size)) for size in case.sizes}
            # Only the quickest fits, whose times are the least steady, are repeated.
            seconds = [run.seconds for run in medians(fits, min(b.repeat, 3), patience=0.2).values()]
            flags = case.flags.format(n="N").replace("@samples.npy", "").replace("--base @base.npy", "")
            work = f"`{' '.join([case.data, *flags.replace('@', '').split()])}`"
            times, sizes = ", ".join(f"{s:.2f}" for s in seconds), "; ".join(f"{size:,}" for size in case.sizes)
            steepest = max(larger / smaller for smaller, larger in pairwise(seconds))
            row(work, f"{times} s of processor time", sizes + unit, steepest, "×", TARGET, at_most=True)
