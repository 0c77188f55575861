"""Fits public flow fields and photographs with default settings, and prints the table in docs/verdict.md.

FOLDER has a folder for each collection. Patches of flow fields (.flo) fill a torus, and patches of photographs a
Klein bottle. Each collection is fitted whole, and then in random subsets. It exits with 1 if a conclusive answer
is wrong.
"""

import argparse
import random
import statistics
from dataclasses import dataclass
from pathlib import Path

from measure import ROOT, Answer, execute

TRUTHS = {".flo": "torus"} | dict.fromkeys((".png", ".jpg", ".jpeg", ".tif", ".tiff"), "Klein bottle")


@dataclass(frozen=True)
class Collection:
    name: str
    files: list[Path]

    @property
    def truth(self) -> str:
        return TRUTHS[self.files[0].suffix.lower()]

    @property
    def usual_subset(self) -> int:
        return min(9 if self.truth == "torus" else 4, len(self.files))


def collections(folder: Path) -> list[Collection]:
    found = (
        Collection(part.name, sorted(file for file in part.iterdir() if file.suffix.lower() in TRUTHS))
        for part in sorted(folder.iterdir())
        if part.is_dir()
    )
    return [collection for collection in found if collection.files]


def fit(files: list[Path], seed: int) -> Answer:
    return execute([ROOT / "bin" / "seifert", "fit", *files, "--seed", seed, "--coordinates", "none", "--json"]).answer


def report(collection: Collection, what: str, answers: list[Answer]) -> int:
    """Prints a row of the table, and returns the number of wrong answers."""
    conclusive = [answer for answer in answers if answer["conclusive"]]
    wrong = sum(answer["total_space"] != collection.truth for answer in conclusive)
    core = f"{statistics.median(answer['core_fraction'] for answer in conclusive):.0%}" if conclusive else ""
    cells = (collection.name, what, collection.truth, len(conclusive) - wrong, len(answers) - len(conclusive), wrong)
    print("|", " | ".join(map(str, (*cells, core))), "|", flush=True)
    return wrong


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--seeds", type=int, default=10, help="fits of each whole collection (default: %(default)s)")
    parser.add_argument("--subsets", type=int, default=25, help="subsets of each kind (default: %(default)s)")
    parser.add_argument("--seed", type=int, default=0, help="of the choice of subsets")
    options = parser.parse_args()
    print("| collection | files | truth | right | inconclusive | wrong | median core |\n|---|---|---|---|---|---|---|")
    wrong = 0
    for collection in collections(options.folder):
        files, chance = collection.files, random.Random(options.seed)
        answers = [fit(files, seed) for seed in range(options.seeds)]
        wrong += report(collection, f"all {len(files)}, {options.seeds} seeds", answers)
        usual, most = collection.usual_subset, min(len(files), 2 * collection.usual_subset)
        for what, (fewest, greatest) in {f"{usual} at random": (usual, usual), f"1 to {most}": (1, most)}.items():
            subsets = [chance.sample(files, chance.randint(fewest, greatest)) for _ in range(options.subsets)]
            wrong += report(collection, what, [fit(subset, 0) for subset in subsets])
    raise SystemExit(wrong > 0)


if __name__ == "__main__":
    main()
