"""Write the small TIFF, HDF5 and Excel files of the folder stacks, with tifffile, Pillow, h5py and openpyxl.

Run expect.py on that folder afterwards.
"""

import datetime
import shutil
from pathlib import Path
from typing import Any

import h5py
import hdf5storage
import numpy as np
import openpyxl
import tifffile
from PIL import Image

HERE = Path(__file__).parent / "stacks"
TYPES = ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8"]


def values(dtype: str, *shape: int) -> np.ndarray:
    """Return values that differ in all their bytes, and have both signs if the type allows it."""
    steps = np.arange(np.prod(shape)).reshape(shape) * 37 % 251
    kind = np.dtype(dtype)
    if kind.kind == "f":
        return ((steps - 100) / 7).astype(kind)
    scale = max(int(np.iinfo(kind).max) // 260, 1)
    return ((steps - 125) * scale).astype(kind) if kind.kind == "i" else (steps.astype("u8") * scale).astype(kind)


def write_tiff() -> None:
    def write(name: str, data: np.ndarray, **options: Any) -> None:
        tifffile.imwrite(HERE / f"{name}.tif", data, **({"photometric": "minisblack"} | options))

    compressions = ["zlib", "lzw", "zstd", "packbits"]
    for i, dtype in enumerate(TYPES):
        order, other = "<>"[i % 2], "><"[i % 2]
        write(f"plain-{dtype}", values(dtype, 2, 5, 3), byteorder=order, bigtiff=i % 3 == 0, rowsperstrip=2)
        predictor = dtype not in ("u8", "i8")
        write(
            f"packed-{dtype}",
            values(dtype, 2, 5, 3),
            byteorder=other,
            compression=compressions[i % 4],
            predictor=predictor,
            rowsperstrip=2,
        )
    write("bits-1", values("u1", 2, 5, 11) > 99)
    write("bits-12", values("u2", 2, 5, 3) >> 4, bitspersample=12)
    write("tiles", values("u1", 2, 19, 35), tile=(16, 16), compression="zlib")
    write("volume", values("u1", 5, 17, 18), volumetric=True, tile=(2, 16, 16), compression="zlib")
    write("volume-strips", values("u1", 5, 3, 6), volumetric=True, rowsperstrip=2)
    write("rgb", values("u2", 2, 5, 6, 3), photometric="rgb", compression="lzw", predictor=True)
    write("rgb-float", values("f4", 2, 5, 2, 3), photometric="rgb", compression="zlib", predictor=True)
    write("planes", values("u1", 2, 3, 5, 6), photometric="rgb", planarconfig="separate", rowsperstrip=2)
    write("one-header", values("u2", 5, 2, 6), truncate=True)
    write("shaped", values("u1", 2, 3, 2, 5))
    write("imagej", values("f4", 2, 3, 2, 2, 5), imagej=True, metadata={"axes": "TZCYX"})
    write("imagej-one-header", values("u2", 5, 2, 6), imagej=True, truncate=True, metadata={"axes": "TYX"})
    write("channels", values("u1", 2, 3, 5), imagej=True, metadata={"axes": "CYX"})
    write("channels-first.ome", values("u1", 2, 3, 2, 5), metadata={"axes": "CTYX"})
    with tifffile.TiffWriter(HERE / "thumbnails.tif") as writer:
        for page in values("u1", 2, 4, 6):
            writer.write(page, metadata=None)
            writer.write(page[::2, ::2], metadata=None, subfiletype=1)
    write("jpeg", np.add.outer(4 * np.arange(20), 5 * np.arange(18)).astype("u1"), compression="jpeg", rowsperstrip=16)

    # libtiff, behind Pillow, writes what tifffile does not.
    fax, grey = Image.fromarray(values("u1", 9, 21) > 99), Image.fromarray(values("u1", 9, 21))
    fax.save(HERE / "pillow-group3.tif", compression="group3")
    fax.save(HERE / "pillow-group4.tif", compression="group4")
    fax.save(HERE / "pillow-reversed-group4.tif", compression="group4", tiffinfo={266: 2})
    grey.save(HERE / "pillow-reversed-lzw.tif", compression="tiff_lzw", tiffinfo={266: 2})
    grey.save(HERE / "pillow-reversed.tif", tiffinfo={266: 2})
    grey.save(HERE / "pillow-idle-predictor.tif", tiffinfo={317: 2})


def write_hdf5(name: str, **options: Any) -> None:
    with h5py.File(HERE / name, "w", **options) as file:
        for i, dtype in enumerate(TYPES):
            file[f"types/{dtype}"] = values("<>"[i % 2] + dtype, 3, 2)
        file["types/bool"] = values("u1", 3, 2) > 50
        file["named type"] = np.dtype(">f4")
        file.create_dataset("typed", data=values("f4", 3, 2), dtype=file["named type"])
        file["link"] = h5py.SoftLink("/types/f4")
        file["elsewhere"] = h5py.ExternalLink("other.h5", "/x")
        file["text"] = ["a", "b"]
        file["complex"] = np.array([1j, 2])
        data = values("i2", 7, 5, 3)
        layouts: dict[str, dict[str, Any]] = {
            "rows": {"chunks": (2, 5, 3)},
            "gzip": {"chunks": (3, 2, 2), "compression": "gzip", "shuffle": True, "fletcher32": True},
            "single": {"chunks": (7, 5, 3), "compression": "gzip"},
            "bounded": {"chunks": (4, 3, 2), "maxshape": (9, 12, 5)},
            "growing": {"chunks": (2, 1, 1), "maxshape": (9, None, 3), "compression": "gzip"},
            "growing twice": {"chunks": (1, 1, 1), "maxshape": (None, None, 3)},
            "scaled": {"chunks": (7, 5, 3), "scaleoffset": 0},
        }
        for key, layout in layouts.items():
            file.create_dataset(f"chunks/{key}", data=data, **layout)
        file.create_dataset("chunks/lzf", data=np.tile(data, 20), chunks=(4, 5, 40), compression="lzf")
        file.create_dataset("chunks/holes", (6, 4), "f4", chunks=(2, 2), fillvalue=2.5)[2:4] = 1
        compact = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
        compact.set_layout(h5py.h5d.COMPACT)
        file.create_dataset("compact", data=data, dcpl=compact)
        early = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
        early.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
        file.create_dataset("chunks/implicit", data=data, chunks=(4, 3, 2), dcpl=early)
        # With so many chunks, the indices have pages, most of which are never written.
        for key, size, most in ("fixed", 3000, 3000), ("extensible", 140_000, None):
            paged = file.create_dataset(f"chunks/paged {key}", (size,), "u1", chunks=(1,), maxshape=(most,))
            paged[[0, 30, 300, size - 1]] = [1, 2, 3, 4]


def write_workbook() -> None:
    book = openpyxl.Workbook()
    book.active.append(["Only words on this sheet"])
    sheet = book.create_sheet("Run 1")
    for row in ["Title"], [], [None, "when", "x", "note", "y"]:
        sheet.append(row)
    for i, (x, y) in enumerate(values("f8", 5, 2).tolist()):
        sheet.append([None, datetime.date(2024, 1, i + 1), x * 1e-7, '#1 "a"\tb\nc' if i % 2 else None, y])
        sheet.cell(sheet.max_row, 5).number_format = '0.0 "ms"'
    hidden = book.create_sheet("hidden")
    hidden.sheet_state = "hidden"
    hidden.append([1.234, 2])
    hidden.append([3, 4])
    book.save(HERE / "book.xlsx")


def main() -> None:
    shutil.rmtree(HERE, ignore_errors=True)
    HERE.mkdir()
    write_tiff()
    write_hdf5("earliest.h5", libver="earliest")
    write_hdf5("latest.h5", libver="latest", userblock_size=512, track_order=True)
    with h5py.File(HERE / "crowded.h5", "w", libver="latest") as file:
        file["m"] = values("u1", 3, 2)
        for i in range(60):  # enough for a heap and a B-tree of two levels
            file[f"link number {i}"] = file["m"]
    images = (10 * np.arange(5)[:, None] + np.arange(6) - 7.5).reshape(5, 2, 3)  # as in write.py
    variables = {"images": images, "note": "text", "k": 3.0}
    hdf5storage.savemat(str(HERE.parent / "v73.mat"), variables, store_python_metadata=False, truncate_existing=True)
    write_workbook()


if __name__ == "__main__":
    main()
