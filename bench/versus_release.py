"""The parts of the benchmark that time the released command beside this one."""

import os
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from harness import FOLDED_KLEIN, PRISM, SEIFERT, Bench, Data, cost, hopf, row
from measure import ROOT, Answer, Run, execute

RELEASED = ROOT / ".cache" / "bin" / "seifert-release"
ROTATIONS: Answer = {"conclusive": True, "orientable": True, "euler_number": 2}
TORUS: Answer = {"conclusive": True, "total_space": "torus"}
KLEIN_BOTTLE: Answer = {"conclusive": True, "total_space": "Klein bottle"}
REFUSAL: Answer = {"conclusive": False}


def available() -> bool:
    if not RELEASED.exists():
        print(f"{RELEASED} has not been built, so the release is left out.", file=sys.stderr)
    return RELEASED.exists()


def release(b: Bench) -> None:
    """Holds the command's other rows to the release, which had no decoder to fit."""
    cases = [
        (PRISM, "--sets 60 --fitter pca"),
        (PRISM, ""),
        (hopf(5000), "--sets 60"),
        (hopf(5000), ""),
        (hopf(1_000_000), "--sets 60 --coordinates none"),
        (FOLDED_KLEIN, "--base-map circular --fitter cohomology"),
    ]
    for data, flags in cases if available() else []:
        ours = {"": b.seifert(data, flags), "--omit-decoder": b.seifert(data, f"{flags} --omit-decoder")}
        runs = b.race(ours | {"release": b.seifert(data, flags, RELEASED)})
        for name in ours:
            work, theirs = (f"`{' '.join(filter(None, (data.name, flags, name)))}`", runs["release"])
            row(
                work, cost(runs[name]), f"release: {cost(theirs)}", runs[name].seconds / theirs.seconds, "×", 1.15, True
            )


def with_base(folder: Path, space: str) -> list[object]:
    return [folder / "samples.npy", "--base", folder / "base.npy", "--base-space", space]


def projections(b: Bench, snr: float) -> list[object]:
    """Projections with white noise and no CTF, as plain arrays: of the public ribosome, or else a made-up molecule."""
    public = os.environ.get("SEIFERT_TEST_DATA")
    density = [Path(public) / "maps" / "ribosome-70s.mrc"] if public else []
    folder = b.data / f"{'ribosome' if public else 'projections'}-snr-{snr}"
    # A process of its own keeps NumPy's memory out of this one, whose size its children would inherit.
    if not (folder / "samples.npy").exists():
        subprocess.run([sys.executable, ROOT / "bench" / "projections.py", folder, str(snr), *density], check=True)
    return with_base(folder, "sphere")


def particles(b: Bench) -> Path:
    """Returns a folder of 10,000 particle images at SNR 0.05, with a table that has their poses and one without."""
    folder = b.data / "particles-10000"
    if not (folder / "particles.star").exists():
        subprocess.run([sys.executable, ROOT / "bench" / "particles.py", folder, "--snr", "0.05"], check=True)
    return folder


def patches(b: Bench, collection: str, sample: str) -> list[object]:
    """A collection of the public data if that is at hand, and otherwise a noisy sample in its place."""
    if public := os.environ.get("SEIFERT_TEST_DATA"):
        return [Path(public) / collection]
    folder = b.data / f"{sample}-spoiled"
    flags = ["--rows", "50000", "--noise", "0.1", "--outliers", "0.15", "--out", str(folder)]
    subprocess.run([str(SEIFERT), "sample", sample, *flags], check=True, stdout=subprocess.DEVNULL)
    return with_base(folder, "rp1")


def checked(b: Bench, command: list[object], truth: Answer) -> Callable[[], Run]:
    def contender() -> Run:
        run = execute(command)
        if (answer := {key: run.answer.get(key) for key in truth}) != truth:
            b.wrong.append(f"{' '.join(map(str, command))}: {answer} {run.answer.get('reasons', '')}")
        return run

    return contender


@dataclass(frozen=True)
class Case:
    """A fit with default settings. The targets are its speed over the release's, and over that with one worker."""

    arguments: list[object]
    truth: Answer
    over_release: float = 1
    over_one_worker: float | None = None


def default_cases(b: Bench) -> dict[str, Case]:
    shuffled = Data("shuffled", 20_000, "sphere", {})
    return {
        "flow": Case(patches(b, "sintel", "flow-torus"), TORUS),
        "photographs": Case(patches(b, "photos", "gradient-klein"), KLEIN_BOTTLE, 2, 1.75),
        "`folded-klein` with no base": Case([b.folder(FOLDED_KLEIN) / "samples.npy"], KLEIN_BOTTLE),
        "10,000 projections at SNR 0.3": Case(projections(b, 0.3), ROTATIONS, 2),
        "10,000 particles with poses": Case([particles(b) / "particles.star"], ROTATIONS, 1, 1.75),
        "10,000 particles without poses": Case([particles(b) / "unposed.star"], ROTATIONS, 0, 1.75),
        "a refusal of projections at SNR 0.01": Case(projections(b, 0.01), REFUSAL),
        "a refusal of `shuffled`, 20,000 rows": Case(with_base(b.folder(shuffled), "sphere"), REFUSAL, 2),
    }


def defaults(b: Bench) -> None:
    """Times what users run: default settings, with the model and the report. The release's answer is only shown."""
    for work, case in default_cases(b).items() if available() else []:
        fit = ["fit", *case.arguments, "--json", "--out"]
        contenders = {
            "ours": checked(b, [SEIFERT, *fit, b.scratch / "defaults"], case.truth),
            "release": partial(execute, [RELEASED, *fit, b.scratch / "released"]),
        }
        if case.over_one_worker:
            contenders["one"] = checked(b, [SEIFERT, *fit, b.scratch / "defaults", "--workers", 1], case.truth)
        runs = b.race(contenders)
        ours, theirs = runs["ours"], runs["release"]
        other = f"release: {cost(theirs)}, {'' if theirs.answer['conclusive'] else 'in'}conclusive"
        row(f"{work}, by default", cost(ours), other, theirs.seconds / ours.seconds, "×", case.over_release)
        if case.over_one_worker:
            speed = runs["one"].seconds / ours.seconds
            row("the same, all workers against one", cost(ours), cost(runs["one"]), speed, "×", case.over_one_worker)
