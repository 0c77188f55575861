"""Simulates cryo-EM particle images of a made-up molecule, with a CTF, noise and RELION tables.

It writes particles.mrcs, particles.star (with poses), unposed.star (without) and directions.npy, which holds the
true viewing directions. The SNR is the variance of an image, with its CTF, over that of the white noise.
"""

import argparse
import struct
from pathlib import Path

import numpy as np
import numpy.typing as npt
from scipy import fft
from scipy.spatial.transform import Rotation

Array = npt.NDArray[np.float64]

# Lengths are in Angstroms.
BOX, RADIUS, BEAD = 320.0, 105.0, 7.0
KILOVOLTS, CS_MM, AMPLITUDE_CONTRAST = 300.0, 2.7, 0.1
BLOCK = 500


def molecule(random: np.random.Generator, symmetry: int) -> Array:
    """Returns the centres of beads on short random chains, repeated about the z axis."""
    chains = max(24 // symmetry, 2)
    starts = Rotation.random(chains, random).apply([0, 0, 0.8 * RADIUS]) * random.random((chains, 1)) ** (1 / 3)
    beads = (starts[:, None] + np.cumsum(random.normal(scale=BEAD, size=(chains, 10, 3)), axis=1)).reshape(-1, 3)
    beads = beads[np.linalg.norm(beads, axis=1) < 1.15 * RADIUS]
    beads = np.concatenate([Rotation.from_euler("z", k / symmetry * 2 * np.pi).apply(beads) for k in range(symmetry)])
    return np.asarray(beads - beads.mean(axis=0))


def project(beads: Array, poses: Array, side: int) -> Array:
    """Projects along the third column of each pose. The first two are the image's x and y axes."""
    pixels = ((np.arange(side) - side // 2) * BOX / side).astype(np.float32)
    x, y = (
        np.exp(-((((poses[:, :, axis] @ beads.T).astype(np.float32)[..., None] - pixels) / BEAD) ** 2) / 2)
        for axis in (0, 1)
    )
    return np.asarray(y.swapaxes(1, 2) @ x)


def transfer(defoci: Array, side: int) -> Array:
    """Returns the CTF on the grid of rfft2, for rows of defocus U, defocus V and their angle in degrees."""
    volts = 1e3 * KILOVOLTS
    wavelength = 12.2643 / np.sqrt(volts * (1 + 0.978466e-6 * volts))
    ky, kx = np.meshgrid(fft.fftfreq(side, BOX / side), fft.rfftfreq(side, BOX / side), indexing="ij")
    u, v, angle = defoci.T[:, :, None, None]
    along = kx * np.cos(np.radians(angle)) + ky * np.sin(np.radians(angle))
    squared = kx**2 + ky**2
    phase = np.pi * wavelength * (v * squared + (u - v) * along**2 - 0.5e7 * CS_MM * wavelength**2 * squared**2)
    return np.asarray(np.sin(phase + np.arcsin(AMPLITUDE_CONTRAST)))


def stack_header(images: int, side: int) -> bytes:
    header = bytearray(1024)
    sizes = (side, side, images, 2, 0, 0, 0, side, side, 1)
    struct.pack_into("<10i6f3i", header, 0, *sizes, BOX, BOX, BOX / side, 90, 90, 90, 1, 2, 3)
    header[208:214] = b"MAP \x44\x44"
    return bytes(header)


def table(side: int, columns: dict[str, Array]) -> str:
    optics = {
        "OpticsGroup": 1,
        "ImagePixelSize": BOX / side,
        "ImageSize": side,
        "ImageDimensionality": 2,
        "Voltage": KILOVOLTS,
        "SphericalAberration": CS_MM,
        "AmplitudeContrast": AMPLITUDE_CONTRAST,
    }
    lines = ["data_optics", "", "loop_", *(f"_rln{name}" for name in optics), " ".join(map(str, optics.values())), ""]
    lines += ["data_particles", "", "loop_", *(f"_rln{name}" for name in ("ImageName", "OpticsGroup", *columns))]
    for i, values in enumerate(zip(*columns.values(), strict=True)):
        lines.append(f"{i + 1:06d}@particles.mrcs 1 " + " ".join(f"{value:.3f}" for value in values))
    return "\n".join(lines) + "\n"


def write(folder: Path, images: int, side: int, snr: float, symmetry: int, seed: int) -> None:
    random = np.random.default_rng(seed)
    beads, poses = molecule(random, symmetry), Rotation.random(images, random).as_matrix()
    u = random.uniform(10_000, 30_000, images)
    defoci = np.column_stack([u, u - random.uniform(0, 600, images), random.uniform(0, 180, images)])
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "particles.mrcs").open("wb") as stack:
        stack.write(stack_header(images, side))
        scale = None
        for first in range(0, images, BLOCK):
            block = slice(first, first + BLOCK)
            spectra = fft.rfft2(project(beads, poses[block], side)) * transfer(defoci[block], side)
            clean = fft.irfft2(spectra, (side, side))
            scale = scale or np.sqrt(snr / clean.var(axis=(1, 2)).mean())
            stack.write((scale * clean + random.standard_normal(clean.shape, np.float32)).astype("<f4").tobytes())
    x, y, z = poses[:, :, 2].T
    columns = dict(zip(("DefocusU", "DefocusV", "DefocusAngle"), defoci.T, strict=True))
    angles = {"AngleRot": np.degrees(np.arctan2(y, x)), "AngleTilt": np.degrees(np.arccos(np.clip(z, -1, 1)))}
    np.save(folder / "directions.npy", poses[:, :, 2])
    (folder / "unposed.star").write_text(table(side, columns))
    (folder / "particles.star").write_text(table(side, columns | angles))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--images", type=int, default=10_000, help="(default: %(default)s)")
    parser.add_argument("--side", type=int, default=41, help="in pixels (default: %(default)s)")
    parser.add_argument("--snr", type=float, default=0.05, help="(default: %(default)s)")
    parser.add_argument("--symmetry", type=int, default=1, help="the order of an axis along z (default: none)")
    parser.add_argument("--seed", type=int, default=0, help="of the molecule, the poses and the noise")
    write(**vars(parser.parse_args()))


if __name__ == "__main__":
    main()
