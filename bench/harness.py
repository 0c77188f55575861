"""The data sets of the benchmark, the checking of each answer, and the rows of its table."""

import importlib.util
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from measure import ROOT, Answer, Run, execute, medians, self_timed

SEIFERT = ROOT / "bin" / "seifert"
PEER = [sys.executable, ROOT / "bench" / "peers.py"]
Contenders = dict[str, Callable[[], Run]]


@dataclass(frozen=True)
class Data:
    """A data set of `seifert sample`, with the answer that its construction gives."""

    sample: str
    rows: int
    space: str
    truth: Answer

    @property
    def name(self) -> str:
        return f"{self.sample}-{self.rows}"


def hopf(rows: int) -> Data:
    return Data("hopf", rows, "sphere", {"orientable": True, "euler_number": 1})


PRISM = Data("prism", 5000, "rp2", {"orientable": False, "euler_number": 3})
FOLDED_KLEIN = Data("folded-klein", 10_000, "circle", {"orientable": False})


@dataclass
class Bench:
    data: Path
    scratch: Path
    repeat: int
    patience: float
    wrong: list[str] = field(default_factory=list)

    def folder(self, data: Data) -> Path:
        folder = self.data / data.name
        if not (folder / "samples.npy").exists():
            command = [str(SEIFERT), "sample", data.sample, "--rows", str(data.rows), "--out", str(folder)]
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        return folder

    def checked(self, data: Data, command: list[object], timer: Callable[[list[object]], Run]) -> Callable[[], Run]:
        def contender() -> Run:
            run = timer(command)
            answer = {key: run.answer.get(key) for key in data.truth}
            if answer != data.truth or run.answer.get("conclusive") is False:
                self.wrong.append(f"{' '.join(map(str, command))}: {answer} {run.answer.get('reasons', '')}")
            return run

        return contender

    def seifert(self, data: Data, flags: str = "", binary: Path = SEIFERT) -> Callable[[], Run]:
        folder = self.folder(data)
        command: list[object] = [binary, "fit", folder / "samples.npy", "--json", *flags.split()]
        if "--base-map" not in flags:
            command += ["--base", folder / "base.npy", "--base-space", data.space]
        if "--coordinates none" not in flags:
            command += ["--out", self.scratch / data.name, "--no-report"]
        return self.checked(data, command, execute)

    def peer(self, name: str, data: Data, *arguments: str) -> Contenders:
        if name == "authors" and importlib.util.find_spec("circle_bundles") is None:
            print("circle_bundles cannot be imported, so the authors' package is left out.", file=sys.stderr)
            return {}
        return {name: self.checked(data, [*PEER, name, self.folder(data), *arguments], self_timed)}

    def race(self, contenders: Contenders) -> dict[str, Run]:
        return medians(contenders, self.repeat, self.patience)


def row(work: str, ours: str, other: str, figure: float, unit: str, target: float, at_most: bool = False) -> None:
    met = figure <= target if at_most else figure >= target
    goal = f"{'≤' if at_most else '≥'} {target:g}{unit}{'' if met else ', **missed**'}"
    print(f"| {work} | {ours} | {other} | {float(f'{figure:.3g}'):g}{unit} | {goal} |", flush=True)


def cost(run: Run) -> str:
    return f"{run.seconds:.3g} s, {run.megabytes:,.0f} MB"


def against(work: str, ours: Run, runs: dict[str, Run], targets: dict[str, float]) -> None:
    """Prints how many times as fast as each peer seifert is."""
    for peer, target in targets.items():
        if peer in runs:
            row(work, cost(ours), f"{peer}: {cost(runs[peer])}", runs[peer].seconds / ours.seconds, "×", target)
        else:
            print(f"| {work} | {cost(ours)} | {peer}: not run | | |", flush=True)
