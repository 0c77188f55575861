"""Writes 10,000 projections with white noise and no CTF: projections.py FOLDER SNR [DENSITY.mrc].

Without a density they are of a made-up molecule.
"""

import sys
from pathlib import Path

import numpy as np
from scipy import fft, ndimage
from scipy.spatial.transform import Rotation

import particles
from particles import Array

ROWS, SIDE = 10_000, 41


def spectrum(path: Path) -> Array:
    """Returns the Hartley transform of a cubic float32 density, smoothed and sampled twice over."""
    header = np.fromfile(path, "<i4", 24)
    side = int(header[0])
    density = np.fromfile(path, "<f4", offset=1024 + int(header[23])).reshape(side, side, side)
    padded = np.pad(ndimage.gaussian_filter(density, 0.7 * side / SIDE), (side - side // 2, side // 2))
    transform = fft.fftshift(fft.fftn(fft.ifftshift(padded)))
    return np.asarray(transform.real - transform.imag)


def slices(hartley: Array, poses: Array) -> Array:
    """Projects along the third column of each pose, by the Fourier slice theorem."""
    ky, kx = 2 * (np.indices((SIDE, SIDE)) - SIDE // 2)
    points = np.einsum("pak,kyx->apyx", poses[:, :, :2], np.stack([kx, ky])) + len(hartley) // 2
    planes = fft.fft2(fft.ifftshift(ndimage.map_coordinates(hartley, points, order=1), (1, 2)))
    return np.asarray(fft.fftshift(planes.real - planes.imag, (1, 2)))


def write(folder: Path, snr: float, density: Path | None) -> None:
    random = np.random.default_rng(0)
    beads, poses = (particles.molecule(random, 1), Rotation.random(ROWS, random).as_matrix())
    if density:
        hartley = spectrum(density)
        clean = np.concatenate([slices(hartley, block) for block in np.array_split(poses, 20)])
    else:
        clean = np.concatenate([particles.project(beads, block, SIDE) for block in np.array_split(poses, 20)])
    images = clean * np.sqrt(snr / clean.var(axis=(1, 2)).mean()) + random.standard_normal(clean.shape)
    folder.mkdir(parents=True, exist_ok=True)
    np.save(folder / "base.npy", poses[:, :, 2])
    np.save(folder / "samples.npy", images.astype(np.float32))


if __name__ == "__main__":
    write(Path(sys.argv[1]), float(sys.argv[2]), Path(sys.argv[3]) if sys.argv[3:] else None)
