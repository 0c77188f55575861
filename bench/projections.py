"""Writes 10,000 projections of a made-up molecule, with white noise and no CTF: projections.py FOLDER SNR."""

import sys
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

import particles

ROWS, SIDE = 10_000, 41


def write(folder: Path, snr: float) -> None:
    random = np.random.default_rng(0)
    beads, poses = particles.molecule(random, 1), Rotation.random(ROWS, random).as_matrix()
    clean = np.concatenate([particles.project(beads, block, SIDE) for block in np.array_split(poses, 20)])
    images = clean * np.sqrt(snr / clean.var(axis=(1, 2)).mean()) + random.standard_normal(clean.shape)
    folder.mkdir(parents=True, exist_ok=True)
    np.save(folder / "base.npy", poses[:, :, 2])
    np.save(folder / "samples.npy", images.astype(np.float32))


if __name__ == "__main__":
    write(Path(sys.argv[1]), float(sys.argv[2]))
