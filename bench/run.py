"""Times seifert beside its peers, checks every answer, and prints a Markdown table.

It exits with 1 if a contender's answer is wrong. A missed target is marked, and is no failure.
"""

import argparse
import os
import tempfile
from functools import partial
from pathlib import Path

from growth import growth
from harness import FOLDED_KLEIN, PEER, PRISM, SEIFERT, Bench, Data, against, cost, hopf, row
from limits import limits
from measure import ROOT, execute, go_benchmark, self_timed
from versus_release import defaults, particles, release

RIPS = ROOT / ".cache" / "bin" / "rips"
CLIENT = [ROOT / ".cache" / "python" / "newest" / "bin" / "python", PEER[1], "client"]
ASPIRE_PYTHON = os.environ.get("ASPIRE_PYTHON", ROOT / ".cache" / "python" / "aspire" / "bin" / "python")


def prism(b: Bench) -> None:
    fixed = "--sets 60 --fitter pca"
    runs = b.race(
        {"fixed": b.seifert(PRISM, fixed), "default": b.seifert(PRISM), "one": b.seifert(PRISM, f"{fixed} --workers 1")}
        | b.peer("numpy", PRISM)
        | b.peer("authors", PRISM, "rp2", "--bundle-map")
    )
    against(f"`prism {fixed}`, bundle map", runs["fixed"], runs, {"authors": 50, "numpy": 1})
    against("`prism`, default settings", runs["default"], runs, {"authors": 100})
    against("`prism`, all workers against one", runs["fixed"], runs, {"one": 1.7})


def python(b: Bench) -> None:
    calls = {"the first call, which starts the server": 1, "the next call": 2}
    runs = b.race(
        {"command": b.seifert(PRISM)}
        | {name: b.checked(PRISM, [*CLIENT, b.folder(PRISM), PRISM.space, n], self_timed) for name, n in calls.items()}
    )
    for name in calls:
        ours, other = runs[name].seconds, runs["command"].seconds
        row(f"`prism` from Python, {name}", f"{ours:.3g} s", f"command: {other:.3g} s", ours / other, "×", 1.5, True)


def small(b: Bench) -> None:
    data = hopf(5000)
    runs = b.race(
        {"fixed": b.seifert(data, "--sets 60"), "default": b.seifert(data)}
        | b.peer("authors", data, "sphere", "--bundle-map")
    )
    against("`hopf --sets 60`, 5,000 rows, bundle map", runs["fixed"], runs, {"authors": 100})
    ours, other = runs["default"], runs["fixed"]
    work = "`hopf`, 5,000 rows, the search against one fit"
    row(work, cost(ours), f"fixed: {cost(other)}", ours.seconds / other.seconds, "×", 3, at_most=True)


def large(b: Bench) -> None:
    data, flags = hopf(1_000_000), "--sets 60 --coordinates none"
    runs = b.race(
        {"usual": b.seifert(data, flags), "tenfold": b.seifert(hopf(10_000_000), flags)}
        | b.peer("authors", data, "sphere")
    )
    usual, tenfold = runs["usual"], runs["tenfold"]
    against("`hopf --sets 60`, 1,000,000 rows, classes", usual, runs, {"authors": 100})
    row("the same, peak memory", "", "", usual.megabytes, " MB", 120, at_most=True)
    ratio = tenfold.seconds / usual.seconds
    row("ten times those rows", cost(tenfold), f"1,000,000: {cost(usual)}", ratio, "×", 12, at_most=True)


def circular(b: Bench) -> None:
    flags = "--base-map circular --fitter cohomology"
    runs = b.race(
        {"ours": b.seifert(FOLDED_KLEIN, flags)}
        | b.peer("dreimac", FOLDED_KLEIN)
        | b.peer("authors", FOLDED_KLEIN, "circle")
    )
    against(f"`folded-klein {flags}`", runs["ours"], runs, {"authors": 10, "dreimac": 10})


def toroidal(b: Bench) -> None:
    rows, least_resultant = 10_000, 0.98
    folder, ours, theirs = b.scratch / "flat-torus", b.scratch / "toroidal", b.scratch / "dreimac.npy"
    execute([*PEER, "flat", folder, rows])
    # Over a torus the fibers of a torus are points, so only the base is wanted, and the smallest cover will do.
    flags = "--base-map toroidal --sets 7 --fitter pca --metric euclidean"
    command = [SEIFERT, "fit", folder / "samples.npy", *flags.split(), "--json", "--out", ours, "--no-report"]
    dreimac = partial(self_timed, [*PEER, "toroidal", folder, theirs])
    runs = b.race({"command": partial(execute, command), "dreimac": dreimac})
    (nanoseconds,) = go_benchmark("./engine/internal/circular", "^BenchmarkToroidal$", "ns/op", b.repeat).values()
    alone, peer = nanoseconds / 1e9, runs["dreimac"]
    work = f"toroidal coordinates of a flat torus, {rows:,} rows; the computation alone"
    row(work, f"{alone:.3g} s", f"dreimac: {cost(peer)}", peer.seconds / alone, "×", 30)
    against("the same within `seifert fit`, which also fits charts and a model", runs["command"], runs, {"dreimac": 1})
    for name, other in {"DREiMac's": theirs, "the true ones": folder / "angles.npy"}.items():
        match = execute([*PEER, "agree", ours / "base.npy", other]).answer
        row(f"those angles against {name}, mean resultant length", "", "", match["resultant"], "", least_resultant)
        if abs(match["determinant"]) != 1 or match["resultant"] < least_resultant:
            b.wrong.append(f"the toroidal coordinates differ from {name}: {match}")


def rips(b: Bench) -> None:
    path = b.scratch / "distances"
    for points in (500, 2000):
        runs = b.race(
            {
                "ripser": partial(self_timed, [*PEER, "ripser", b.folder(FOLDED_KLEIN), points, path]),
                "ours": partial(self_timed, [RIPS, "-prime", 3, path]),
            }
        )
        ours, theirs = ((r.answer["prime"], sorted(r.answer["h1"])) for r in (runs["ours"], runs["ripser"]))
        if ours != theirs:
            b.wrong.append(f"the barcodes of {points} points differ")
        against(f"Rips H¹ with cocycles, {points:,} points", runs["ours"], runs, {"ripser": 1})


def gram(b: Bench) -> None:
    rows, columns = 250, 15408
    rates = go_benchmark("./internal/kernel", f"Gram/{rows}x{columns}/avx", "GFLOP/s", b.repeat)
    for name, rate in rates.items():
        isa = name.rsplit("/", 1)[1]
        # Where there is a choice, OpenBLAS is held to the same instructions.
        kernels = {"OPENBLAS_CORETYPE": "Haswell"} if isa == "avx2" and len(rates) > 1 else {}
        run = b.race({"ssyrk": partial(self_timed, [*PEER, "ssyrk", rows, columns], kernels)})["ssyrk"]
        theirs = rows * (rows + 1) * columns / run.seconds / 1e9
        other = f"ssyrk, {run.answer['kernel']}: {theirs:.0f} GFLOP/s"
        work = f"Gram matrix, {rows} x {columns:,}, one core, {isa}"
        row(work, f"{rate:.0f} GFLOP/s", other, rate / theirs, "×", 0.8)


def streams(b: Bench) -> None:
    (upload,) = go_benchmark("./server", "^BenchmarkUpload$", "MB/s", b.repeat).values()
    row("float32 rows into a server on loopback", "", "", upload / 1000, " GB/s", 1)
    (transform,) = go_benchmark("./server", "^BenchmarkTransform$", "rows/s", b.repeat).values()
    row("`Transform` on loopback, rows of 18 values", "", "", transform / 1e6, " million rows/s", 2)


def classes(b: Bench) -> None:
    times = go_benchmark("./engine/cohomology", "ClassesAndPersistence/^5000_sets", "ns/op", b.repeat)
    row("5,000 sets: classes and both persistences", "", "", max(times.values()) / 1e9, " s", 1, at_most=True)


def cryo(b: Bench) -> None:
    """Fits particle images with and without their poses. ASPIRE is stopped once it has used twice the target."""
    target = 30
    data = Data("particles", 10_000, "sphere", {"orientable": True, "euler_number": 2})
    folder = particles(b)
    flags = ["--json", "--out", b.scratch / data.name, "--no-report"]
    tables = {"with poses": "particles.star", "without poses": "unposed.star"}
    runs = b.race({work: b.checked(data, [SEIFERT, "fit", folder / t, *flags], execute) for work, t in tables.items()})
    limit = 2 * target * max(run.seconds for run in runs.values())
    peer = self_timed([ASPIRE_PYTHON, ROOT / "bench" / "neighbours.py", folder / "unposed.star", limit])
    other = f"ASPIRE's `RIRClass2D`: {cost(peer)}{'' if peer.answer['finished'] else ', unfinished'}"
    for work, run in runs.items():
        row(f"10,000 particles at SNR 0.05, {work}", cost(run), other, peer.seconds / run.seconds, "×", target)


WITH_PEERS = (prism, python, small, large, circular, toroidal, rips, gram, cryo)
PARTS = {part.__name__: part for part in (*WITH_PEERS, streams, classes, defaults, release, limits, growth)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--repeat", type=int, default=15, help="runs of each contender (default: %(default)s)")
    parser.add_argument("--patience", type=float, default=40, help="seconds after which one is not run again")
    parser.add_argument(
        "--data",
        type=Path,
        default=ROOT / ".cache" / "bench" / "data",
        help="holds a folder for each data set, such as hopf-5000; those missing are made there",
    )
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"there is no part named {', '.join(sorted(unknown))}")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(options.data, Path(scratch), options.repeat, options.patience)
        print("| work | Seifert | against | result | target |\n|---|---|---|---|---|")
        for name in options.parts or PARTS:
            PARTS[name](bench)
    if bench.wrong:
        raise SystemExit("Wrong answers:\n" + "\n".join(sorted(set(bench.wrong))))


if __name__ == "__main__":
    main()
