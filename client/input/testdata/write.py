"""Write one small data set with other people's libraries: NumPy, SciPy, mrcfile, pandas, Pillow.

Row r of the 5 rows holds 10 r + c - 7.5 in column c of 6, or in shape (2, 3). The picture's pixel
(x, y) is (37 x + 11 y^2) mod 256.
"""

from pathlib import Path

import mrcfile
import numpy as np
import pandas as pd
import scipy.io
from PIL import Image


def main() -> None:
    here = Path(__file__).parent
    rows = 10 * np.arange(5)[:, None] + np.arange(6) - 7.5
    images = rows.reshape(5, 2, 3)
    np.save(here / "plain.npy", images.astype("<f4"))
    np.save(here / "fortran-big-endian.npy", np.asfortranarray(images.astype(">f8")))
    np.save(here / "long-double.npy", images.astype(np.longdouble))
    with open(here / "half-v3.npy", "wb") as file:
        np.lib.format.write_array(file, images.astype("<f2"), version=(3, 0))
    np.savez(here / "stored.npz", images=images, other=np.zeros(2))
    np.savez_compressed(here / "deflated.npz", images)
    scipy.io.savemat(here / "v6.mat", {"note": "text", "images": images, "k": 3})
    scipy.io.savemat(
        here / "v7.mat",
        {"x": images.astype("f4"), "vector": rows[:, 0], "z": np.array([1j, 2])},
        do_compression=True,
    )
    mrcfile.write(here / "half.mrcs", images.astype("f2"), overwrite=True)
    for name, compression in ("stack.mrcs.gz", "gzip"), ("stack.mrcs.bz2", "bzip2"):
        mrcfile.new(here / name, images.astype(">f4"), compression, overwrite=True).close()
    pd.DataFrame(rows).to_csv(here / "pandas.csv")
    pd.DataFrame(rows, columns=list("abcdef")).to_csv(
        here / "german.csv", sep=";", decimal=",", encoding="utf-16", index=False
    )
    np.savetxt(here / "savetxt.txt", rows, header="a b c d e f")

    y, x = np.mgrid[:6, :8]
    grey = Image.fromarray(((37 * x + 11 * y**2) % 256).astype("u1"))
    deep = Image.fromarray(np.asarray(grey).astype("u2") * 257)
    grey.save(here / "grey.png")
    grey.save(here / "grey.jpg")
    grey.convert("RGB").save(here / "rgb.tif")
    deep.save(here / "deep.png")
    deep.save(here / "deep.tif", compression="tiff_lzw")
    grey.convert("F").save(here / "float.tif")
    grey.save(here / "pages.tif", save_all=True, append_images=[grey])


if __name__ == "__main__":
    main()
