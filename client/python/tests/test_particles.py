"""Images whose fibers are their turns."""

from __future__ import annotations

import numpy as np
import pytest

import seifert
import support


def projections(atoms: support.Array, count: int) -> tuple[support.Array, support.Array]:
    """Returns noisy images of Gaussian atoms at random poses, and their viewing directions."""
    random = np.random.default_rng(0)
    x, y = np.linalg.qr(random.normal(size=(count, 3, 2)))[0].transpose(2, 0, 1) * random.choice([-1, 1], (2, count, 1))
    across, down = (np.exp(-(((axis @ atoms.T)[..., None] - np.arange(-10, 11)) ** 2) / 2.4) for axis in (x, y))
    return down.swapaxes(1, 2) @ across + 0.5 * random.normal(size=(count, 21, 21)), np.cross(x, y)


ATOMS = np.random.default_rng(1).uniform(-4.5, 4.5, (12, 3))


def test_an_array_of_projections_fills_so3() -> None:
    images, directions = projections(ATOMS, 1500)
    result = seifert.fit(images, base=directions, base_space="sphere", action="rotation")
    assert (result.conclusive, result.euler_number) == (True, 2)
    assert (result.settings.action, result.settings.fitter) == ("rotation", "alignment")
    assert result.trivializations[0].average.shape == (21, 21)
    # Each of the 400 cells holds a Poisson number of images with mean 3.75, which is 5 or more in 32% of them.
    assert result.direction_coverage == pytest.approx(0.32, abs=0.08)


def test_a_dimer_is_refused_with_its_axis() -> None:
    images, directions = projections(np.concatenate([ATOMS, ATOMS * [-1, 1, -1]]), 1500)
    result = seifert.fit(images, base=directions, base_space="sphere", particles=True)
    (axis,) = result.symmetry_axes
    assert not result.conclusive
    assert axis.order == 2
    assert axis.direction == pytest.approx((0, 1, 0), abs=0.1)
